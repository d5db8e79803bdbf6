// SPDX-License-Identifier: GPL-2.0
/* Prometheus' text format. */
#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "base/text.h"
#include "daemon/explain.h"
#include "daemon/metrics.h"

/* Leaves the labels open. One byte that is not UTF-8 would fail the scrape. */
static void begin_sample(FILE *out, const char *name,
			 const struct member *member)
{
	fprintf(out, "pathmm_%s{cgroup=\"", name);
	for (const unsigned char *c = (const void *)member->cgroup.path; *c;) {
		size_t length = text_decode(c, &(uint32_t){ 0 });

		if (*c == '"' || *c == '\\')
			fputc('\\', out);
		if (length)
			fwrite(c, 1, length, out);
		else
			fprintf(out, "\\\\x%02x", *c);
		c += length ?: 1;
	}
	fputc('"', out);
}

static void describe(FILE *out, const char *name, const char *type,
		     const char *help)
{
	fprintf(out, "# HELP pathmm_%s %s\n# TYPE pathmm_%s %s\n", name, help,
		name, type);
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
	const char *name, *type, *help;
} families[NR_VALUES] = {
	[USAGE] = { "usage_bytes", "gauge", "memory.current." },
	[LIMIT] = { "limit_bytes", "gauge", "memory.high, if there is one." },
	[RECOMMENDED] = { "recommended_bytes", "gauge",
			  "The limit that the goal calls for." },
	[NEED] = { "working_set_bytes", "gauge",
		   "The least limit that meets the slowdown target." },
	[COST] = { "miss_cost_seconds", "gauge",
		   "The measured cost of a miss." },
	[PREDICTED] = { "predicted_slowdown_ratio", "gauge",
			"Time lost for each unit of work by the curve, at the present limit." },
	[MEASURED] = { "measured_slowdown_ratio", "gauge",
		       "Time lost for each unit of work in the last epoch." },
	[SOUND] = { "curve_sound", "gauge",
		    "1 if the curve is good enough to shrink on." },
	[FLOOR] = { "curve_floor_bytes", "gauge",
		    "Below this size the curve is only a lower bound." },
	[RESTARTS] = { "pager_restarts_total", "counter",
		       "Times that the cgroup's pager ended unasked." },
	[ALLOWED] = { "allowed_loss_seconds_total", "counter",
		      "The time that right-sizing may have cost it so far." },
	[LOST] = { "loss_seconds_total", "counter",
		   "The time that right-sizing has cost it." },
	[RISK] = { "possible_loss_seconds", "gauge",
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
	uint64_t end =
		min_u64(curve->points[curve->count - 1].size, UNLIMITED / 4);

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
	describe(out, "info", "gauge", "Version, goal and mode.");
	fprintf(out,
		"pathmm_info{version=\"" PATHMM_VERSION
		"\",goal=\"%s\",mode=\"%s\"} 1\n",
		goal_names[roster->config.policy.goal],
		mode_names[roster->config.mode]);
	describe(out, "epochs_total", "counter", "Rounds of the control loop.");
	fprintf(out, "pathmm_epochs_total %" PRIu64 "\n", roster->epochs);
	if (!roster->config.policy.budget)
		return;
	describe(out, "budget_bytes", "gauge", "The memory to divide.");
	fprintf(out, "pathmm_budget_bytes %" PRIu64 "\n",
		roster->division.budget ?: roster->config.policy.budget);
	describe(out, "shortage", "gauge", "1 if the working sets do not fit.");
	fprintf(out, "pathmm_shortage %d\n", !!roster->division.shortage);
}

void metrics_write(const struct roster *roster, FILE *out)
{
	write_globals(roster, out);
	for (int i = 0; i < NR_VALUES; i++) {
		describe(out, families[i].name, families[i].type,
			 families[i].help);
		for_each_member(member, roster) {
			if (!is_active(member) || isnan(value_of(member, i)))
				continue;
			begin_sample(out, families[i].name, member);
			fprintf(out, "} %.15g\n", value_of(member, i));
		}
	}
	describe(out, "decisions_total", "counter",
		 "Changes of the limit, made or only recommended.");
	for_each_member(member, roster)
		if (is_active(member))
			write_decisions(out, member);
	describe(out, "curve_misses_per_second", "gauge",
		 "The misses that LRU would take at a size.");
	for_each_member(member, roster)
		if (is_active(member) && member->watch.seen.curve &&
		    member->watch.seen.curve->window_ns)
			write_curve(out, member);
}
