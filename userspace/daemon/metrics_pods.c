// SPDX-License-Identifier: GPL-2.0
/* The report of each container's life, which "pathmm recommend" reads back. */
#include <inttypes.h>
#include <math.h>

#include "daemon/exposition.h"
#include "daemon/metrics.h"

void metrics_label_run(FILE *out, const struct run *run)
{
	expose_label(out, "namespace", run->container.namespace);
	expose_label(out, "pod", run->container.pod);
	expose_label(out, "container", run->container.name);
	expose_label(out, "workload_kind", run->facts.kind);
	expose_label(out, "workload", run->facts.workload);
}

static void begin_sample(FILE *out, enum report_value which,
			 const struct run *run)
{
	char id[17];

	snprintf(id, sizeof(id), "%016" PRIx64, run->id);
	expose_name(out, report_metrics[which].name, "report", id);
	expose_label(out, "state", run->ended_ns ? "ended" : "running");
	metrics_label_run(out, run);
}

static void write_sizes(FILE *out, enum report_value which,
			const struct run *run, const double *sizes)
{
	for (int i = 0; i < NR_SLOWDOWNS; i++) {
		if (isnan(sizes[i]))
			continue;
		begin_sample(out, which, run);
		fprintf(out, ",slowdown=\"%g\"", report_slowdowns[i]);
		expose_value(out, sizes[i]);
	}
}

static void write_run(FILE *out, enum report_value which, const struct run *run,
		      const struct life_sizes *sizes)
{
	/* NAN stands for "not known". */
	const double values[REPORT_VALUES] = {
		[REPORT_INFO] = 1,
		[REPORT_HARD] = sizes->hard,
		[REPORT_PEAK] = sizes->peak,
		[REPORT_PINNED] = (double)run->pinned_bytes,
		[REPORT_USED] = (double)run->used_bytes,
		[REPORT_LIMIT] = run->limit_bytes == UNLIMITED ?
					 NAN :
					 (double)run->limit_bytes,
		[REPORT_REQUEST] = (double)run->facts.request_bytes ?: NAN,
		[REPORT_KILLS] = (double)run->kills,
		[REPORT_KILL_LIMIT] =
			run->killed_s ? (double)run->killed_bytes : NAN,
		[REPORT_KILL_TIME] = (double)run->killed_s ?: NAN,
		[REPORT_WATCHED] = (double)sizes->watched_ns / NS_PER_S,
		[REPORT_READ_TIME] = floor((double)run->read_ns / NS_PER_S),
	};

	if (which == REPORT_NEED || which == REPORT_PROVEN) {
		write_sizes(out, which, run,
			    which == REPORT_NEED ? sizes->need : sizes->proven);
		return;
	}
	if (isnan(values[which]))
		return;
	begin_sample(out, which, run);
	if (which == REPORT_INFO) {
		expose_label(out, "role", run->facts.role);
		expose_label(out, "qos", run->facts.qos);
		expose_label(out, "templated",
			     run->facts.templated ? "true" : "false");
	}
	expose_value(out, values[which]);
}

void metrics_write_pods(const struct pods *pods, FILE *out)
{
	struct life_sizes *sizes = NULL;
	size_t count = 0, capacity = 0;

	for (const struct run *run = pods->runs; run; run = run->next) {
		RESERVE(sizes, capacity, count + 1);
		sizes[count++] = life_sizes(&run->life);
	}
	for (int which = 0; count && which < REPORT_VALUES; which++) {
		const struct life_sizes *own = sizes;

		expose_family(out, report_metrics[which].name,
			      report_metrics[which].help);
		for (const struct run *run = pods->runs; run;
		     run = run->next, own++)
			if (run->settled)
				write_run(out, which, run, own);
	}
	free(sizes);
}
