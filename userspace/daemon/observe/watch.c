// SPDX-License-Identifier: GPL-2.0
#include "daemon/observe/sample.h"
#include "daemon/observe/watch.h"
#include "daemon/tuning.h"

bool watch_sample(struct watch *watch)
{
	struct sample sample;

	if (sample_cgroup(watch->cgroup, &sample))
		return ++watch->unread < MAX_UNREAD_EPOCHS &&
		       pathmm_cgroup_exists(watch->cgroup);
	fault_time_sample(watch->cgroup->id, &sample);
	sample.holdings.likely_peak_bytes += watch->shrunk_bytes;
	watch->seen.sample = sample;
	watch->unread = 0;
	return pathmm_cgroup_exists(watch->cgroup);
}

static uint64_t file_bytes(const struct watch *watch)
{
	struct pathmm_stat *stat;
	uint64_t bytes;

	if (!watch->seen.unswappable || pathmm_stat_read(watch->cgroup, &stat))
		return UNLIMITED;
	bytes = pathmm_stat_u64(stat, "file_bytes");
	pathmm_stat_free(stat);
	return bytes;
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
	struct pathmm_holdings all;

	if (replace(watch, PATHMM_DAY, &seen->day))
		return;
	watch->next_day_ns =
		seen->sample.time_ns + seen->day->window_ns / DAY_CURVE_PARTS;
	/* Only without swap does a soft limit depend on an earlier peak. */
	if (seen->sample.holdings.swap != PATHMM_SWAPS &&
	    !pathmm_holdings_read(watch->cgroup, &all))
		watch->shrunk_bytes = all.likely_peak_bytes - all.backed_bytes -
				      all.kernel_bytes;
}

int watch_curves(struct watch *watch, double swap_share, bool with_day)
{
	struct observation *seen = &watch->seen;
	const struct sample *sample = &seen->sample;
	uint64_t share = (uint64_t)(swap_share * (double)sample->anon);

	seen->unswappable =
		excess(sample->anon, min_u64(share, sample->swap_room));
	seen->file_bytes = file_bytes(watch);
	if (with_day && (!seen->curve || sample->time_ns >= watch->next_day_ns))
		read_day(watch);
	return replace(watch, PATHMM_WINDOW, &seen->curve);
}

void watch_free(struct watch *watch)
{
	fault_time_forget(watch->cgroup->id);
	pathmm_curve_free(watch->seen.curve);
	pathmm_curve_free(watch->seen.day);
}
