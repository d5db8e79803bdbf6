// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "advice_history.h"

/* By its windows alone, since its long curve tells of the days before it. */
static uint64_t need_in(struct history_period period,
			const struct history_present *present, double slowdown)
{
	struct history_question asked;
	struct pathmm_answer answer;

	period.present = *present;
	history_ask_windows(&period, &asked);
	pathmm_size(&asked.question, slowdown, &answer);
	return answer.soft_bytes;
}

static void add_needs(const struct advice_table *table, struct advice *row,
		      const struct history *history,
		      const struct history_present *present)
{
	row->needs = must_alloc(history->count, sizeof(*row->needs));
	for (size_t i = 0; i < history->count; i++) {
		const struct history_period *period = &history->periods[i];

		if (period->end_ns <= table->since_ns)
			continue;
		row->needs[row->need_count++] = (struct advice_need){
			.start_ns = period->start_ns,
			.end_ns = period->end_ns,
			.need_bytes =
				need_in(*period, present, table->slowdown),
			.used_bytes = period->peaks[HISTORY_USED],
		};
	}
}

void advice_from_history(struct advice_table *table, const char *name,
			 const struct history *history)
{
	struct history_question asked;
	struct history_present present;
	struct history_period sum;
	struct advice *row;

	if (!history->count || !advice_is_wanted(table, name))
		return;
	present = history->periods[history->count - 1].present;
	present.miss_ns = table->miss_ns ?: present.miss_ns;
	history_sum(history, table->since_ns, &sum);
	sum.present = present;
	history_ask(&sum, &asked);

	row = advice_add(table, name);
	row->high_bytes = present.high_bytes;
	row->max_bytes = present.max_bytes;
	row->used_bytes = present.used_bytes;
	row->swapped_bytes = present.swapped_bytes;
	row->seen_ns = history->read_ns;
	row->watched_ns = sum.watched_ns;
	row->miss_ns = (uint64_t)asked.question.file_miss_ns;
	row->can_swap = present.swap == PATHMM_SWAPS;
	advice_judge(table, row, &asked.question);
	/* A chart would offer the small number that the row withholds. */
	if (table->with_needs && row->soft_bytes)
		add_needs(table, row, history, &present);
}

struct visit {
	struct advice_table *table;
	size_t services;
};

static void visit_service(const char *name, const struct history *history,
			  void *context)
{
	struct visit *visit = context;

	visit->services++;
	advice_from_history(visit->table, name, history);
}

bool advice_from_store(struct advice_table *table, const char *path,
		       struct problem *problem)
{
	struct history_store *store =
		history_store_open_readonly(path, problem);
	struct visit visit = { .table = table };
	bool read = store ? history_store_each(store, visit_service, &visit,
					       problem) :
			    errno == ENOENT;

	history_store_close(store);
	if (!read || visit.services)
		return read;
	return problem_set(
		problem,
		"there is no history in %s yet. pathmmd keeps it: run \"systemctl enable --now pathmmd\", and ask again in an hour. \"pathmm run\" sizes one command at once",
		path);
}
