// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "base/clock.h"
#include "demand.h"

#define DAY_S 86400

uint64_t report_number(const struct report *report, enum report_value which,
		       uint64_t otherwise)
{
	double value = report->values[which];

	if (isnan(value))
		return otherwise;
	return value < 0x1p63 ? (uint64_t)ceil(value) : UNLIMITED;
}

/* A scrape that was cut short, or a rule that drops metrics, leaves gaps. */
static bool is_measured(const struct report *report)
{
	return report->values[REPORT_HARD] > 0 &&
	       report->values[REPORT_PROVEN] > 0;
}

static bool was_at_work(const struct report *report)
{
	return is_measured(report) && report->values[REPORT_NEED] > 0 &&
	       report->values[REPORT_WATCHED] > 0 &&
	       isfinite(report->values[REPORT_READ_TIME]);
}

/*
 * The bounds of a curve are wide while it is young, and those of a run that has
 * ended will never close. So, as in a node's history, its curve gives way to a
 * later one that is no shorter. What its windows and its peaks showed stays.
 */
static void add_sizes(struct demand *demand, const struct report *report,
		      double later_s)
{
	double watched_s = report->values[REPORT_WATCHED];
	uint64_t proven = report_number(report, REPORT_PROVEN, 0);

	demand->proven = max_u64(demand->proven, proven);
	demand->soft = max_u64(demand->soft, proven);
	if (report->running || !(watched_s < DAY_S && watched_s <= later_s))
		demand->soft = max_u64(demand->soft,
				       report_number(report, REPORT_NEED, 0));
	demand->hard =
		max_u64(demand->hard, report_number(report, REPORT_HARD, 0));
	demand->unmeasured += report->running && !is_measured(report);
}

/* The runs come latest first, and no time counts twice. */
static uint64_t time_watched(const struct workload *workload)
{
	double sum_s = 0, counted_from_s = INFINITY;

	for (size_t i = 0; i < workload->count; i++) {
		const struct report *report = &workload->reports[i];
		double end_s = report->values[REPORT_READ_TIME];
		double start_s = end_s - report->values[REPORT_WATCHED];

		if (!was_at_work(report))
			continue;
		sum_s += fmax(fmin(end_s, counted_from_s) - start_s, 0);
		counted_from_s = fmin(counted_from_s, start_s);
	}
	return (uint64_t)(fmin(sum_s, 1e9) * NS_PER_S);
}

/*
 * A kill hides how much was wanted. Only a run that had more room, used it and
 * survived shows a size that may do.
 */
struct kills {
	double limit; /* the greatest at which one was killed, or NAN */
	double survived;
};

static void add_kills(struct kills *kills, const struct report *report,
		      double since_s)
{
	const double *values = report->values;

	if (values[REPORT_KILL_TIME] >= since_s)
		kills->limit =
			fmax(kills->limit,
			     (double)report_number(report, REPORT_KILL_LIMIT,
						   UNLIMITED));
	if (values[REPORT_KILLS] == 0 && values[REPORT_PEAK] > 0)
		kills->survived =
			fmax(kills->survived,
			     fmin(values[REPORT_PEAK], values[REPORT_LIMIT]));
}

struct demand demand_of(const struct workload *workload, double since_s)
{
	struct demand demand = { .watched_ns = time_watched(workload),
				 .unmeasured = workload->unreported,
				 .newest = workload->reports };
	struct kills kills = { .limit = NAN };
	double longest_s = 0;

	for (size_t i = 0; i < workload->count; i++) {
		const struct report *report = &workload->reports[i];
		double watched_s = report->values[REPORT_WATCHED];

		add_sizes(&demand, report, longest_s);
		add_kills(&kills, report, since_s);
		if (was_at_work(report))
			longest_s = fmax(longest_s, watched_s);
		if (!report->running)
			continue;
		demand.replicas++;
		demand.used = max_u64(demand.used,
				      report_number(report, REPORT_USED, 0));
		if (watched_s < demand.newest->values[REPORT_WATCHED])
			demand.newest = report;
	}
	for (size_t i = 0; i < workload->nr_strays; i++) {
		add_sizes(&demand, &workload->strays[i], 0);
		add_kills(&kills, &workload->strays[i], since_s);
	}
	demand.killed = kills.limit >= kills.survived;
	return demand;
}
