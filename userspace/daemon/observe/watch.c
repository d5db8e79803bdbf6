// SPDX-License-Identifier: GPL-2.0
#include "daemon/observe/sample.h"
#include "daemon/observe/watch.h"
#include "daemon/tuning.h"

/* Earlier peaks take a visit to each process, and change little between two. */
static void recall_peaks(struct watch *watch, struct sample *sample)
{
	struct pathmm_holdings *now = &sample->holdings,
			       *then = &watch->visited;

	if (sample->time_ns >= watch->next_visit_ns) {
		pathmm_holdings_read(watch->cgroup, then);
		watch->next_visit_ns = sample->time_ns + STORE_NS;
	}
	now->likely_peak_bytes =
		max_u64(now->likely_peak_bytes, then->likely_peak_bytes);
	now->peak_bound_bytes =
		max_u64(now->likely_peak_bytes, then->peak_bound_bytes);
}

bool watch_sample(struct watch *watch)
{
	struct sample sample;

	if (sample_cgroup(watch->cgroup, &sample))
		return ++watch->unread < MAX_UNREAD_EPOCHS &&
		       pathmm_cgroup_exists(watch->cgroup);
	fault_time_sample(watch->cgroup->id, &sample);
	recall_peaks(watch, &sample);
	watch->seen.date_ns = clock_ns(CLOCK_REALTIME);
	watch->seen.sample = sample;
	watch->unread = 0;
	return pathmm_cgroup_exists(watch->cgroup);
}

static int replace(const struct watch *watch, enum pathmm_span span,
		   struct pathmm_curve **curve)
{
	pathmm_curve_free(*curve);
	*curve = NULL;
	return pathmm_curve_read(watch->cgroup, span, curve);
}

static void read_day(struct watch *watch)
{
	struct observation *seen = &watch->seen;

	watch->swap = pathmm_swap_of(watch->cgroup);
	if (replace(watch, PATHMM_DAY, &seen->day))
		return;
	seen->day_ns = seen->sample.time_ns;
	watch->next_day_ns =
		seen->day_ns +
		min_u64(seen->day->window_ns / watch->day_parts, STORE_NS);
}

/* A curve is dear to read, and moves on only at the end of a round. */
static int read_window(struct watch *watch)
{
	struct observation *seen = &watch->seen;
	struct pathmm_stat *stat;
	int err = replace(watch, PATHMM_WINDOW, &seen->curve);

	seen->file_bytes = UNLIMITED;
	if (err || pathmm_stat_read(watch->cgroup, &stat))
		return err;
	seen->file_bytes = pathmm_stat_u64(stat, "file_bytes");
	watch->round_ns = pathmm_stat_u64(stat, "round_ns");
	pathmm_stat_free(stat);
	return 0;
}

int watch_curves(struct watch *watch, const struct swap *swap,
		 double swap_share)
{
	struct observation *seen = &watch->seen;
	const struct sample *sample = &seen->sample;
	uint64_t share = (uint64_t)(swap_share * (double)sample->anon);

	seen->unswappable =
		excess(sample->anon, min_u64(share, sample->swap_room));
	seen->only_zram = swap->only_zram;
	seen->zram_bytes = (uint64_t)(swap->residue * (double)sample->swapped);
	if (!seen->curve || sample->time_ns >= watch->next_day_ns)
		read_day(watch);
	seen->sample.holdings.swap = watch->swap;
	if (seen->curve &&
	    sample->time_ns < seen->curve->end_ns + watch->round_ns)
		return 0;
	return read_window(watch);
}

void watch_free(struct watch *watch)
{
	fault_time_forget(watch->cgroup->id);
	pathmm_curve_free(watch->seen.curve);
	pathmm_curve_free(watch->seen.day);
}
