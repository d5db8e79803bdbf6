// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <string.h>

#include "advice.h"
#include "base/support.h"
#include "history/history.h"
#include "history/name.h"

/* The daemon writes more often than this. */
#define RUNNING_NS (15 * HISTORY_MINUTE_NS)
/* A size is loose while it exceeds the estimate by this part. */
#define LOOSE_PART 4

static bool matches(const struct advice_table *table, const char *pattern,
		    const char *name)
{
	size_t length = strlen(pattern);
	const char *own;

	if (table->of_cluster && !strncmp(pattern, name, length) &&
	    name[length] == '/')
		return true;
	history_kind_of(name, &own);
	return !strcmp(pattern, name) ||
	       !fnmatch(pattern, name, FNM_NOESCAPE) ||
	       (!strncmp(pattern, own, length) &&
		(!own[length] || !strcmp(own + length, ".service")));
}

bool advice_is_wanted(const struct advice_table *table, const char *name)
{
	char *const *pattern = table->patterns;

	if (!pattern || !*pattern)
		return true;
	while (*pattern && !matches(table, *pattern, name))
		pattern++;
	return *pattern;
}

const char *advice_unmatched(const struct advice_table *table)
{
	for (char *const *pattern = table->patterns; pattern && *pattern;
	     pattern++) {
		size_t i = 0;

		while (i < table->count &&
		       !matches(table, *pattern, table->rows[i].name))
			i++;
		if (i == table->count)
			return *pattern;
	}
	return NULL;
}

struct advice *advice_add(struct advice_table *table, const char *name)
{
	RESERVE(table->rows, table->capacity, table->count + 1);
	table->rows[table->count] = (struct advice){ .name = must_strdup(name),
						     .high_bytes = UNLIMITED,
						     .max_bytes = UNLIMITED };
	return &table->rows[table->count++];
}

uint64_t advice_limit(const struct advice *row)
{
	return min_u64(row->high_bytes, row->max_bytes);
}

bool advice_is_running(const struct advice_table *table,
		       const struct advice *row)
{
	if (row->workload)
		return row->replicas;
	return excess(table->now_ns, row->seen_ns) < RUNNING_NS;
}

static uint64_t whole_mib(uint64_t bytes)
{
	return add_capped(bytes, MIB - 1) / MIB * MIB;
}

/* A day has shown the nightly work, and a week the weekly. */
static enum advice_confidence confidence_in(const struct advice *row,
					    const struct advice_sizes *sizes)
{
	if (row->watched_ns < HISTORY_DAY_NS)
		return ADVICE_LOW;
	if (row->watched_ns < 7 * HISTORY_DAY_NS ||
	    excess(sizes->soft_bytes, sizes->estimate_bytes) >
		    sizes->estimate_bytes / LOOSE_PART)
		return ADVICE_MEDIUM;
	return ADVICE_HIGH;
}

static uint64_t saving_of(const struct advice *row)
{
	if (row->request_bytes)
		return excess(row->request_bytes, row->soft_bytes);
	if (row->high_bytes < row->max_bytes)
		return excess(row->high_bytes, row->soft_bytes);
	if (row->max_bytes != UNLIMITED)
		return excess(row->max_bytes,
			      max_u64(row->hard_bytes, row->soft_bytes));
	return excess(row->used_bytes, row->soft_bytes);
}

void advice_settle(struct advice *row, const struct advice_sizes *sizes)
{
	uint64_t replicas = row->replicas ?: 1;

	row->confidence = confidence_in(row, sizes);
	row->soft_bytes = whole_mib(sizes->soft_bytes);
	/* A hard limit below the soft one would take its place. */
	if (sizes->hard_bytes)
		row->hard_bytes =
			max_u64(whole_mib(sizes->hard_bytes), row->soft_bytes);
	row->saving_bytes =
		min_u64(saving_of(row), UINT64_MAX / replicas) * replicas;
	if (advice_limit(row) < sizes->soft_bytes)
		row->verdict = sizes->starved ? ADVICE_STARVED : ADVICE_TIGHT;
	else if (row->request_bytes && row->request_bytes < sizes->soft_bytes)
		row->verdict = ADVICE_TIGHT;
	else
		row->verdict = row->saving_bytes ? ADVICE_SAVES : ADVICE_FITS;
}

void advice_judge(const struct advice_table *table, struct advice *row,
		  const struct pathmm_question *question)
{
	struct pathmm_slowdown now =
		pathmm_slowdown_at(question, advice_limit(row));
	struct pathmm_answer answer;

	pathmm_size(question, table->slowdown, &answer);
	if (row->watched_ns < table->least_watched_ns ||
	    answer.doubt == PATHMM_NO_WORK) {
		row->reason = REASON_SHORT;
	} else if (answer.doubt == PATHMM_SQUEEZED) {
		row->verdict = ADVICE_STARVED;
		row->reason = REASON_SQUEEZED;
	} else {
		const struct advice_sizes sizes = {
			.soft_bytes = answer.soft_bytes,
			.estimate_bytes = answer.estimate_bytes,
			.hard_bytes = answer.hard_bytes,
			.starved = now.estimate > table->slowdown,
		};

		advice_settle(row, &sizes);
	}
}

static int compare(const void *left, const void *right)
{
	static const int places[] = { [ADVICE_STARVED] = 0,
				      [ADVICE_TIGHT] = 1,
				      [ADVICE_SAVES] = 2,
				      [ADVICE_FITS] = 3,
				      [ADVICE_NOT_ENOUGH_DATA] = 4 };
	const struct advice *a = left, *b = right;

	if (a->verdict != b->verdict)
		return places[a->verdict] - places[b->verdict];
	if (a->saving_bytes != b->saving_bytes)
		return a->saving_bytes > b->saving_bytes ? -1 : 1;
	return strcmp(a->name, b->name);
}

void advice_sort(struct advice_table *table)
{
	if (table->count)
		qsort(table->rows, table->count, sizeof(*table->rows), compare);
}

void advice_free(struct advice_table *table)
{
	while (table->count) {
		struct advice *row = &table->rows[--table->count];

		free(row->name);
		free(row->needs);
	}
	free(table->rows);
	table->rows = NULL;
	table->capacity = 0;
}
