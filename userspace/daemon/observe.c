// SPDX-License-Identifier: GPL-2.0
/* Gathers what each tenant's model needs. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/daemon.h"
#include "daemon/log.h"

/* A read from flash, with the reclaim that makes room for it. */
#define DEFAULT_COST_NS 100e3

#define MAX_UNREAD 3

/* Reading a cgroup's holdings visits each of its processes. */
#define HOLDINGS_EPOCHS 16

static int attach(struct daemon *daemon, struct tenant *tenant)
{
	uint64_t epoch_ms = daemon->config.interval_ns / NS_PER_MS;
	const char *extra = daemon->config.attach;
	char options[CONFIG_WORD_MAX + 32];
	int err;

	snprintf(options, sizeof(options), "epoch_ms=%" PRIu64 "%s%s",
		 max_u64(epoch_ms, 100), *extra ? " " : "", extra);
	daemon->journal_dirty |= !tenant->undo.attached;
	tenant->undo.attached = true;
	if (!roster_save(daemon))
		return -ENOENT;
	err = pathmm_attach(&tenant->cgroup, options);
	if (err == -EEXIST) {
		tenant->undo.attached = false;
		daemon->journal_dirty = true;
		return 0;
	}
	return err;
}

static void read_curve(struct daemon *daemon, struct tenant *tenant)
{
	int err;

	pathmm_curve_free(tenant->curve);
	tenant->curve = NULL;
	err = pathmm_curve_read(&tenant->cgroup, PATHMM_WINDOW, &tenant->curve);
	if (err == -ENOENT)
		err = attach(daemon, tenant);
	if (err && err != tenant->curve_error)
		say(LOG_WARNING, "%s: no curve: %s", tenant->cgroup.path,
		    pathmm_error());
	else if (!err && tenant->curve_error)
		say(LOG_INFO, "%s: its curve is back", tenant->cgroup.path);
	tenant->curve_error = err;
}

static uint64_t file_bytes(const struct tenant *tenant)
{
	struct pathmm_stat *stat;
	uint64_t bytes;

	if (!tenant->unswappable || pathmm_stat_read(&tenant->cgroup, &stat))
		return UNLIMITED;
	bytes = pathmm_stat_u64(stat, "file_bytes");
	pathmm_stat_free(stat);
	return bytes;
}

/* Tenants mostly share their disks, so one's cost is a fair guess at another's. */
static double typical_cost(const struct daemon *daemon)
{
	double logs = 0, count = 0;

	for_each_tenant(tenant, daemon) {
		if (tenant->model.cost_ns) {
			logs += log(tenant->model.cost_ns);
			count++;
		}
	}
	return count ? exp(logs / count) : DEFAULT_COST_NS;
}

/* Divides the free swap in proportion to what each could put there. */
static void share_swap(struct daemon *daemon)
{
	double room = (double)sample_swap_room(), anon = 1;

	for_each_tenant(tenant, daemon)
		anon += (double)tenant->sample.anon;
	for_each_tenant(tenant, daemon) {
		const struct sample *sample = &tenant->sample;
		uint64_t share =
			(uint64_t)(fmin(room / anon, 1) * (double)sample->anon);

		tenant->unswappable =
			excess(sample->anon, min_u64(share, sample->swap_room));
	}
}

static void take_sample(struct daemon *daemon, struct tenant *tenant)
{
	struct sample sample;
	int err = sample_cgroup(&tenant->cgroup, &sample);

	tenant->unread = err ? tenant->unread + 1 : 0;
	if (tenant->unread >= MAX_UNREAD ||
	    !pathmm_cgroup_exists(&tenant->cgroup))
		roster_dismiss(tenant, pathmm_error());
	if (err || tenant->leaving)
		return;
	fault_time_sample(daemon, tenant, &sample);
	tenant->sample = sample;
	tenant->hands_off -= !!tenant->hands_off;
	tenant->stuck_epochs -= !!tenant->stuck_epochs;
	notice_outside_change(daemon, tenant, KNOB_HIGH, sample.high);
	notice_outside_change(daemon, tenant, KNOB_LOW, sample.low);
}

static void update_model(struct daemon *daemon, struct tenant *tenant,
			 double default_cost_ns)
{
	struct model_input input = {
		.sample = &tenant->sample,
		.curve = tenant->curve,
		.file_bytes = file_bytes(tenant),
		.unswappable = tenant->unswappable,
		.slab_bytes = tenant->holdings.slab_bytes,
		.limit = is_managing(daemon) ? tenant->sample.high : UNLIMITED,
		.interval_ns = daemon->config.interval_ns,
		.target = target_of(daemon, tenant),
		.default_cost_ns = default_cost_ns,
		.rightsize = daemon->config.goal == ALLOC_RIGHTSIZE,
	};

	if (model_update(&tenant->model, &input))
		roster_dismiss(tenant, "out of memory");
}

/* From the last day, so that a job which comes round keeps its memory. */
static void ask_sizer(struct daemon *daemon, struct tenant *tenant,
		      double default_cost_ns)
{
	double cost_ns = tenant->model.cost_ns ?: default_cost_ns;
	struct pathmm_question question = { .curve = tenant->curve,
					    .recent = tenant->curve,
					    .holdings = &tenant->holdings,
					    .anon_miss_ns = cost_ns,
					    .file_miss_ns = cost_ns };
	struct pathmm_curve *day = NULL;
	struct pathmm_answer answer;

	tenant->safe = 0;
	if (!tenant->curve || !tenant->curve->bounded)
		return;
	if (!pathmm_curve_read(&tenant->cgroup, PATHMM_DAY, &day))
		question.curve = day;
	pathmm_size(&question, target_of(daemon, tenant), &answer);
	tenant->safe = answer.soft_bytes;
	pathmm_curve_free(day);
}

void observe(struct daemon *daemon)
{
	double cost = typical_cost(daemon);

	fault_time_update(daemon);
	for_each_tenant(tenant, daemon)
		if (!tenant->leaving)
			take_sample(daemon, tenant);
	share_swap(daemon);
	for_each_tenant(tenant, daemon) {
		if (tenant->leaving)
			continue;
		read_curve(daemon, tenant);
		if (tenant->model.epochs % HOLDINGS_EPOCHS == 0)
			pathmm_holdings_read(&tenant->cgroup,
					     &tenant->holdings);
		update_model(daemon, tenant, cost);
		if (daemon->config.goal == ALLOC_RIGHTSIZE)
			ask_sizer(daemon, tenant, cost);
	}
}
