// SPDX-License-Identifier: GPL-2.0
/* The daemon's own metrics, and those of each cgroup. */
#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/explain.h"
#include "daemon/exposition.h"
#include "daemon/metrics.h"
#include "history/name.h"

/* So that a curve has at most 92 series. */
#define CURVE_END (UINT64_C(16) << 40)

/* The labels are cAdvisor's, and are left open. */
static void begin_sample(FILE *out, const char *name,
			 const struct member *member)
{
	const char *own;

	expose_name(out, name, "cgroup", member->cgroup.path);
	if (member->run)
		metrics_label_run(out, member->run);
	else if (member->folder.named &&
		 history_kind_of(member->folder.name, &own) ==
			 HISTORY_CONTAINER)
		expose_label(out, "name", own);
}

static bool is_shown(const struct member *member)
{
	return is_active(member) && (!member->run || member->run->settled);
}

enum {
	USAGE,
	LIMIT,
	RECOMMENDED,
	NEED,
	COST,
	PREDICTED,
	MEASURED,
	SOUND,
	FLOOR,
	RESTARTS,
	ALLOWED,
	LOST,
	RISK,
	NR_VALUES
};

static const struct {
	const char *name, *help;
} families[NR_VALUES] = {
	[USAGE] = { "usage_bytes", "memory.current." },
	[LIMIT] = { "limit_bytes", "memory.high, if there is one." },
	[RECOMMENDED] = { "recommended_bytes",
			  "The limit that the goal calls for." },
	[NEED] = { "working_set_bytes",
		   "The least limit that meets the slowdown target." },
	[COST] = { "miss_cost_seconds", "The measured cost of a miss." },
	[PREDICTED] = { "predicted_slowdown_ratio",
			"Time lost for each unit of work by the curve, at the present limit." },
	[MEASURED] = { "measured_slowdown_ratio",
		       "Time lost for each unit of work in the last epoch." },
	[SOUND] = { "curve_sound",
		    "1 if the curve is good enough to shrink on." },
	[FLOOR] = { "curve_floor_bytes",
		    "Below this size the curve is only a lower bound." },
	[RESTARTS] = { "pager_restarts_total",
		       "Times that the cgroup's pager ended unasked." },
	[ALLOWED] = { "allowed_loss_seconds_total",
		      "The time that right-sizing may have cost it so far." },
	[LOST] = { "loss_seconds_total",
		   "The time that right-sizing has cost it." },
	[RISK] = { "possible_loss_seconds",
		   "What it would lose by reading back all that is at risk." },
};

/* NAN stands for "not known". */
static double value_of(const struct member *member, int family)
{
	const struct tenant *tenant = &member->tenant;
	const struct model *model = &tenant->model;
	const struct sample *sample = &member->watch.seen.sample;
	const double values[NR_VALUES] = {
		[USAGE] = (double)sample->current,
		[LIMIT] = sample->high == UNLIMITED ? NAN :
						      (double)sample->high,
		[RECOMMENDED] = (double)tenant->recommended ?: NAN,
		[NEED] = tenant->sized ? (double)tenant->needs.sizes.need : NAN,
		[COST] = model->cost_ns / NS_PER_S ?: NAN,
		[PREDICTED] = model->predicted,
		[MEASURED] = model->measured,
		[SOUND] = tenant->policy->budget ? model->trust == TRUST_SOUND :
						   tenant->sized,
		[FLOOR] =
			member->watch.seen.curve ?
				(double)member->watch.seen.curve->floor_bytes :
				NAN,
		[RESTARTS] = (double)member->pager.restarts,
		[ALLOWED] = tenant->account.earned / NS_PER_S,
		[LOST] = tenant->account.paid / NS_PER_S,
		[RISK] = tenant->risk_ns / NS_PER_S,
	};

	return values[family];
}

/* At fixed sizes, four to a doubling, so that the series last. */
static void write_curve(FILE *out, const struct member *member)
{
	const struct pathmm_curve *curve = member->watch.seen.curve;
	uint64_t end = min_u64(curve->points[curve->count - 1].size, CURVE_END);

	for (uint64_t size = MIB, step = MIB;; size += step) {
		begin_sample(out, "curve_misses_per_second", member);
		fprintf(out, ",size_bytes=\"%" PRIu64 "\"} %.6g\n", size,
			pathmm_curve_misses(curve, size) * NS_PER_S /
				(double)curve->window_ns);
		if (size >= end)
			break;
		if (size == 8 * step)
			step *= 2;
	}
}

/* Causes that share a reason lie side by side. */
static void write_decisions(FILE *out, const struct member *member)
{
	uint64_t sum = 0;

	for (int i = 0; i < NR_CAUSES; i++) {
		sum += member->decisions[i];
		if (i + 1 < NR_CAUSES &&
		    !strcmp(reason_of(i), reason_of(i + 1)))
			continue;
		begin_sample(out, "decisions_total", member);
		fprintf(out, ",reason=\"%s\"} %" PRIu64 "\n", reason_of(i),
			sum);
		sum = 0;
	}
}

static void write_globals(const struct roster *roster, FILE *out)
{
	expose_family(out, "info", "Version, goal and mode.");
	fprintf(out,
		"pathmm_info{version=\"" PATHMM_VERSION
		"\",goal=\"%s\",mode=\"%s\"} 1\n",
		goal_names[roster->config.policy.goal],
		mode_names[roster->config.mode]);
	expose_family(out, "epochs_total", "Rounds of the control loop.");
	fprintf(out, "pathmm_epochs_total %" PRIu64 "\n", roster->epochs);
	expose_family(out, "module_loaded",
		      "1 if the module can be used, or else 0 and the reason.");
	expose_name(out, "module_loaded", "reason", roster->no_module.text);
	expose_value(out, !*roster->no_module.text);
	if (!roster->config.policy.budget)
		return;
	expose_family(out, "budget_bytes", "The memory to divide.");
	fprintf(out, "pathmm_budget_bytes %" PRIu64 "\n",
		roster->division.budget ?: roster->config.policy.budget);
	expose_family(out, "shortage", "1 if the working sets do not fit.");
	fprintf(out, "pathmm_shortage %d\n", !!roster->division.shortage);
}

void metrics_write(const struct roster *roster, FILE *out)
{
	write_globals(roster, out);
	for (int i = 0; i < NR_VALUES; i++) {
		expose_family(out, families[i].name, families[i].help);
		for_each_member(member, roster) {
			if (!is_shown(member) || isnan(value_of(member, i)))
				continue;
			begin_sample(out, families[i].name, member);
			expose_value(out, value_of(member, i));
		}
	}
	expose_family(out, "decisions_total",
		      "Changes of the limit, made or only recommended.");
	for_each_member(member, roster)
		if (is_shown(member))
			write_decisions(out, member);
	metrics_write_pods(&roster->pods, out);
	if (!roster->config.curve_metrics)
		return;
	expose_family(out, "curve_misses_per_second",
		      "The misses that LRU would take at a size.");
	for_each_member(member, roster)
		if (is_shown(member) && member->watch.seen.curve &&
		    member->watch.seen.curve->window_ns)
			write_curve(out, member);
}
