// SPDX-License-Identifier: GPL-2.0
/* Prometheus' text format. */
#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/metrics.h"

/* The length of the valid UTF-8 sequence at @c, or 0. */
static int sequence_length(const unsigned char *c)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	int length = *c >= 0xf0 ? 4 : *c >= 0xe0 ? 3 : 2;
	uint32_t code = *c & (0xff >> length);

	if (*c < 0xc0)
		return *c < 0x80;
	for (int i = 1; i < length; i++) {
		if ((c[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (c[i] & 0x3f);
	}
	if (code < least[length] || code > 0x10ffff || code >> 11 == 0x1b)
		return 0;
	return length;
}

/* Leaves the labels open. One byte that is not UTF-8 would fail the scrape. */
static void begin_sample(FILE *out, const char *name,
			 const struct tenant *tenant)
{
	fprintf(out, "pathmm_%s{cgroup=\"", name);
	for (const unsigned char *c = (const void *)tenant->cgroup.path; *c;) {
		int length = sequence_length(c);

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
			"Stall per unit of work by the curve, at the present limit." },
	[MEASURED] = { "measured_slowdown_ratio", "gauge",
		       "Stall per unit of work in the last epoch." },
	[SOUND] = { "curve_sound", "gauge",
		    "1 if the curve is good enough to shrink on." },
	[FLOOR] = { "curve_floor_bytes", "gauge",
		    "Below this size the curve is only a lower bound." },
	[RESTARTS] = { "pager_restarts_total", "counter",
		       "Times that the cgroup's pager ended unasked." },
};

/* NAN stands for "not known". */
static double value_of(const struct tenant *tenant, int family)
{
	const struct model *model = &tenant->model;
	const struct sample *sample = &tenant->sample;
	const double values[NR_VALUES] = {
		[USAGE] = (double)sample->current,
		[LIMIT] = sample->high == UNLIMITED ? NAN :
						      (double)sample->high,
		[RECOMMENDED] = (double)tenant->recommended ?: NAN,
		[NEED] = model->trust == TRUST_SOUND ? (double)tenant->need :
						       NAN,
		[COST] = model->cost_ns / NS_PER_S ?: NAN,
		[PREDICTED] = model->predicted,
		[MEASURED] = model->measured,
		[SOUND] = model->trust == TRUST_SOUND,
		[FLOOR] = tenant->curve ? (double)tenant->curve->floor_bytes :
					  NAN,
		[RESTARTS] = (double)tenant->pager.restarts,
	};

	return values[family];
}

/* At fixed sizes, four to a doubling, so that the series last. */
static void write_curve(FILE *out, const struct tenant *tenant)
{
	const struct pathmm_curve *curve = tenant->curve;
	uint64_t end =
		min_u64(curve->points[curve->count - 1].size, UNLIMITED / 4);

	for (uint64_t size = MIB, step = MIB;; size += step) {
		begin_sample(out, "curve_misses_per_second", tenant);
		fprintf(out, ",size_bytes=\"%" PRIu64 "\"} %.6g\n", size,
			pathmm_curve_misses(curve, size) * NS_PER_S /
				(double)curve->window_ns);
		if (size >= end)
			break;
		if (size == 8 * step)
			step *= 2;
	}
}

static void write_globals(const struct daemon *daemon, FILE *out)
{
	describe(out, "info", "gauge", "Version, goal and mode.");
	fprintf(out,
		"pathmm_info{version=\"" PATHMM_VERSION
		"\",goal=\"%s\",mode=\"%s\"} 1\n",
		goal_names[daemon->config.goal],
		mode_names[daemon->config.mode]);
	describe(out, "epochs_total", "counter", "Rounds of the control loop.");
	fprintf(out, "pathmm_epochs_total %" PRIu64 "\n", daemon->epochs);
	if (!daemon->config.budget)
		return;
	describe(out, "budget_bytes", "gauge", "The memory to divide.");
	fprintf(out, "pathmm_budget_bytes %" PRIu64 "\n",
		daemon->budget ?: daemon->config.budget);
	describe(out, "shortage", "gauge", "1 if the working sets do not fit.");
	fprintf(out, "pathmm_shortage %d\n", !!daemon->shortage);
}

void metrics_write(const struct daemon *daemon, FILE *out)
{
	write_globals(daemon, out);
	for (int i = 0; i < NR_VALUES; i++) {
		describe(out, families[i].name, families[i].type,
			 families[i].help);
		for_each_tenant(tenant, daemon) {
			if (!is_active(tenant) || isnan(value_of(tenant, i)))
				continue;
			begin_sample(out, families[i].name, tenant);
			fprintf(out, "} %.15g\n", value_of(tenant, i));
		}
	}
	describe(out, "decisions_total", "counter",
		 "Changes of the limit, made or only recommended.");
	for_each_tenant(tenant, daemon) {
		for (int i = 0; is_active(tenant) && i < NR_REASONS; i++) {
			begin_sample(out, "decisions_total", tenant);
			fprintf(out, ",reason=\"%s\"} %" PRIu64 "\n",
				reason_names[i], tenant->decisions[i]);
		}
	}
	describe(out, "curve_misses_per_second", "gauge",
		 "The misses that LRU would take at a size.");
	for_each_tenant(tenant, daemon)
		if (is_active(tenant) && tenant->curve &&
		    tenant->curve->window_ns)
			write_curve(out, tenant);
}
