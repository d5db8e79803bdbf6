// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "advice_fleet.h"
#include "base/clock.h"
#include "cluster/demand.h"

/* The kernel rounds a limit down to whole pages. */
#define LARGEST_PAGE_BYTES 65536

bool report_is_level(const struct report *report)
{
	return !strcmp(report->qos, "Guaranteed") ||
	       fabs(report->values[REPORT_REQUEST] -
		    report->values[REPORT_LIMIT]) < LARGEST_PAGE_BYTES;
}

static char *name_of(const struct report *report)
{
	char *name = must_format("%s/%s/%s/%s", report->namespace, report->kind,
				 report->workload, report->container);
	char *kind = name + strlen(report->namespace) + 1;

	for (size_t i = strlen(report->kind); i--;)
		kind[i] = (char)tolower((unsigned char)kind[i]);
	return name;
}

static void judge(const struct advice_table *table, struct advice *row,
		  const struct demand *demand, bool partial)
{
	struct advice_sizes sizes = {
		.soft_bytes = demand->soft,
		.estimate_bytes = demand->proven,
		.hard_bytes = demand->hard,
		.starved = row->max_bytes < demand->proven,
	};

	if (demand->killed) {
		row->verdict = ADVICE_STARVED;
		row->reason = REASON_KILLED;
	} else if (!row->watched_ns ||
		   row->watched_ns < table->least_watched_ns) {
		row->reason = REASON_SHORT;
	} else if (demand->soft == UNLIMITED || demand->hard == UNLIMITED) {
		row->verdict = ADVICE_STARVED;
		row->reason = REASON_SQUEEZED;
	} else if (demand->unmeasured && !partial) {
		row->reason = REASON_UNMEASURED;
	} else {
		if (report_is_level(demand->newest))
			sizes.soft_bytes = max_u64(demand->soft, demand->hard);
		advice_settle(row, &sizes);
		if (demand->unmeasured)
			row->confidence = ADVICE_LOW;
	}
}

static void add_row(struct advice_table *table, const char *name,
		    const struct workload *workload, bool partial)
{
	struct demand demand =
		demand_of(workload, (double)table->since_ns / NS_PER_S);
	uint64_t seen_s = report_number(workload->reports, REPORT_READ_TIME, 0);
	struct advice *row = advice_add(table, name);

	row->workload = workload;
	row->newest = demand.newest;
	row->replicas = demand.replicas;
	row->request_bytes = report_number(demand.newest, REPORT_REQUEST, 0);
	row->max_bytes = report_number(demand.newest, REPORT_LIMIT, UNLIMITED);
	row->used_bytes = demand.used;
	row->seen_ns = min_u64(seen_s, table->now_ns / NS_PER_S) * NS_PER_S;
	row->watched_ns = demand.watched_ns;
	judge(table, row, &demand, partial);
}

void advice_from_fleet(struct advice_table *table, const struct fleet *fleet,
		       bool partial)
{
	table->of_cluster = true;
	for (size_t i = 0; i < fleet->nr_workloads; i++) {
		char *name = name_of(fleet->workloads[i].reports);

		if (advice_is_wanted(table, name))
			add_row(table, name, &fleet->workloads[i], partial);
		free(name);
	}
}
