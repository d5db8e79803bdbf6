// SPDX-License-Identifier: GPL-2.0
/* Asks the allocator where the limits belong, and moves them there with care. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/daemon.h"
#include "daemon/discover.h"
#include "daemon/log.h"
#include "daemon/util.h"

#define HYSTERESIS 0.15

/* A gain that is only projected must not outbid a working set that fits. */
#define PROJECTED_WEIGHT 0.5

/* Below this even a hopeless tenant slows down: readahead and writeback starve. */
#define DEFAULT_MIN (8 * MIB)

#define RELEASE_EPOCHS 10 /* without a curve, before the limit is given up */
#define RELEASE_AGE_NS (60 * NS_PER_S) /* for one that is only late */
#define SHORTAGE_EPOCHS 10
#define TRIAL_EPOCHS 20
#define MIN_PATIENCE 4
#define MAX_PATIENCE 900

/* Measured stall scatters about the prediction, so rightsize aims lower. */
#define RIGHTSIZE_AIM 0.75

struct plan {
	struct daemon *daemon;
	struct tenant **tenants;
	struct alloc_claim *claims;
	size_t count;
};

/* Smaller changes are noise. */
static uint64_t dead_band(uint64_t size)
{
	return max_u64(size / 40, MIB);
}

static bool is_released(const struct tenant *tenant)
{
	const struct pathmm_curve *curve = tenant->curve;

	return tenant->model.trust == TRUST_STALE &&
	       tenant->model.doubt_epochs >= RELEASE_EPOCHS &&
	       (!curve || curve->paused ||
		excess(tenant->sample.time_ns, curve->end_ns) > RELEASE_AGE_NS);
}

static uint64_t floor_of(const struct tenant *tenant)
{
	return min_u64(max_u64(safe_floor(tenant), tenant->sample.min),
		       tenant->sample.max);
}

static uint64_t ceiling_of(const struct tenant *tenant)
{
	return max_u64(min_u64(tenant->terms.max, tenant->sample.max),
		       floor_of(tenant));
}

/* The lowest limit that takes nothing away. */
static uint64_t holding(const struct tenant *tenant)
{
	uint64_t used = tenant->sample.current;

	return min_u64(tenant->limit, used + dead_band(used));
}

static struct alloc_claim claim_of(const struct tenant *tenant, uint64_t least)
{
	uint64_t ceiling = ceiling_of(tenant);

	return (struct alloc_claim){
		.points = tenant->model.points,
		.nr_points = tenant->model.nr_points,
		.min = clamp_u64(least, floor_of(tenant), ceiling),
		.max = ceiling,
		.used = tenant->sample.current,
		.previous = tenant->earned,
		.weight = tenant->terms.weight,
		.priority = tenant->terms.priority,
		.growing = tenant->model.pressing,
		.unfinished = tenant->model.unfinished,
	};
}

/* What it would take to meet @target, whether or not it may have that. */
static uint64_t need_of(struct alloc_claim claim, double target)
{
	claim.min = 0;
	claim.max = UNLIMITED;
	return alloc_size_for(&claim, target);
}

/* Moves a limit, and says why the allocator wanted that. */
static void move(struct daemon *daemon, struct tenant *tenant,
		 const struct alloc_claim *claim, uint64_t limit)
{
	const struct model *model = &tenant->model;
	bool up = limit > tenant->limit;

	if (up && model->contradicted)
		decide(daemon, tenant, limit, REASON_BACKOFF,
		       "it is slowed by %.1f%%, where the curve says %.1f%%",
		       100 * model->measured, 100 * model->predicted);
	else if (up && tenant->limit < tenant->least)
		decide(daemon, tenant, limit, REASON_FLOOR,
		       "it must have at least %s", SIZE(tenant->least));
	else if (!up && limit >= claim->max)
		decide(daemon, tenant, limit, REASON_CEILING,
		       "it may have at most %s", SIZE(claim->max));
	else if (model->trust != TRUST_SOUND && !up)
		decide(daemon, tenant, limit, REASON_SPARE,
		       "it keeps the %s that it uses until its curve is sound",
		       SIZE(claim->used));
	else if (up ? tenant->limit >= claim->earned :
		      limit > max_u64(claim->used, claim->earned))
		decide(daemon, tenant, limit, REASON_SPARE,
		       "it uses %s and earns %s; the rest is a share of what nobody needs",
		       SIZE(claim->used), SIZE(claim->earned));
	else
		decide(daemon, tenant, limit, REASON_CURVE,
		       "heading for %s, with a slowdown of %.1f%% against %.1f%% at the %s that it uses; it fits in %s",
		       SIZE(claim->size),
		       100 * alloc_stall(claim, claim->size) / tenant->scale,
		       100 * alloc_stall(claim, claim->used) / tenant->scale,
		       SIZE(claim->used), SIZE(tenant->need));
}

/*
 * Reclaim needs time to tell hot pages from cold ones, and we need time to see
 * a mistake, so memory in use is taken in steps.
 */
static uint64_t step_down(const struct daemon *daemon,
			  const struct tenant *tenant, uint64_t goal)
{
	uint64_t from = tenant->sample.current;
	uint64_t step = from / 4;

	if (!is_managing(daemon))
		return goal;
	if (tenant->model.trust != TRUST_SOUND)
		goal = max_u64(goal,
			       min_u64(holding(tenant), ceiling_of(tenant)));
	if (!daemon->config.budget)
		step = min_u64(step, excess(from, goal) / 2);
	step = max_u64(step, 2 * dead_band(goal));
	return min_u64(max_u64(goal, excess(from, step)), tenant->limit);
}

/* Returns true if the tenant's limit is not the allocator's to set. */
static bool is_exempt(struct daemon *daemon, struct tenant *tenant)
{
	if (tenant->hands_off)
		return true;
	if (!is_released(tenant))
		return false;
	if (is_managing(daemon))
		decide(daemon, tenant,
		       min_u64(tenant->undo.knobs[KNOB_HIGH].value,
			       max_u64(tenant->terms.max, floor_of(tenant))),
		       REASON_RELEASE,
		       "it has had no fresh curve for %u epochs",
		       tenant->model.doubt_epochs);
	return true;
}

/*
 * A need is remembered for between one and two spells of patience. Growing back
 * after a shrink shows a cycle longer than that, and lengthens the spell.
 */
static uint64_t remember_peak(struct peak *peak, uint64_t need, uint64_t limit)
{
	if (!peak->patience)
		peak->patience = MIN_PATIENCE;
	if (peak->shrunk && need > add_capped(limit, limit / 8)) {
		peak->patience =
			min_u64(4 * (uint64_t)peak->patience, MAX_PATIENCE);
		peak->shrunk = false;
	}
	if (++peak->age > peak->patience) {
		peak->older = peak->newer;
		peak->newer = 0;
		peak->age = 0;
	}
	peak->newer = max_u64(peak->newer, need);
	return max_u64(peak->older, peak->newer);
}

/*
 * The kernel's first reclaim knows nothing of which pages are hot, but it clears
 * their accessed bits. So the first step is small, and the later ones informed.
 */
static uint64_t start_slowly(struct tenant *tenant, uint64_t limit,
			     uint64_t last_stride)
{
	uint64_t used = tenant->sample.current;

	tenant->stride =
		min_u64(excess(used, limit),
			max_u64(4 * last_stride, max_u64(used / 256, MIB)));
	return min_u64(max_u64(limit, used - tenant->stride), tenant->limit);
}

static void rightsize(struct daemon *daemon, struct tenant *tenant)
{
	struct alloc_request request = {
		.goal = ALLOC_RIGHTSIZE,
		.target = RIGHTSIZE_AIM * target_of(daemon, tenant),
	};
	struct alloc_claim claim =
		claim_of(tenant, max_u64(tenant->terms.min, DEFAULT_MIN));
	const struct guard *guard = &tenant->model.guard;
	bool sound = tenant->model.trust == TRUST_SOUND;
	uint64_t limit = tenant->limit, stride = tenant->stride;
	bool guarded;

	tenant->stride = 0;
	tenant->scale = 1;
	tenant->least = claim.min;
	allocate(&request, &claim, 1);
	tenant->need = need_of(claim, target_of(daemon, tenant));
	guarded = guard->epochs_left && claim.size <= guard->size;
	/* A guard has its own memory, so it stays out of the peak's. */
	if (sound)
		claim.size =
			max_u64(claim.size,
				remember_peak(&tenant->peak,
					      guarded ? 0 : claim.size, limit));
	claim.size = clamp_u64(claim.size, claim.min, claim.max);
	claim.earned = claim.size;
	tenant->earned = claim.earned;
	tenant->recommended = sound ? claim.size : 0;
	if (is_exempt(daemon, tenant))
		return;

	if (claim.size > add_capped(limit, limit / 100) || claim.min > limit) {
		move(daemon, tenant, &claim, claim.size);
	} else if (sound && claim.size + dead_band(claim.size) < limit) {
		limit = step_down(daemon, tenant, claim.size);
		move(daemon, tenant, &claim,
		     is_managing(daemon) ? start_slowly(tenant, limit, stride) :
					   limit);
		tenant->peak.shrunk = true;
	} else if (limit > claim.max && tenant->terms.max != UNLIMITED) {
		move(daemon, tenant, &claim,
		     step_down(daemon, tenant, claim.max));
	}
}

/* No budget is larger than the limit of what holds all the tenants. */
static uint64_t shared_ceiling(const struct plan *plan)
{
	char dir[PATHMM_PATH_MAX], *slash;

	snprintf(dir, sizeof(dir), "%s", plan->tenants[0]->cgroup.dir);
	for (size_t i = 0; i < plan->count; i++)
		while (!is_within(plan->tenants[i]->cgroup.dir, dir) &&
		       (slash = strrchr(dir, '/')))
			*slash = '\0';
	return plan->count > 1 ? sample_room(dir) : sample_ceiling(dir);
}

/* Returns what there is to divide. */
static uint64_t find_budget(const struct plan *plan)
{
	struct daemon *daemon = plan->daemon;
	uint64_t budget = min_u64(daemon->config.budget, shared_ceiling(plan));

	if (budget != daemon->budget && budget < daemon->config.budget)
		say(LOG_WARNING,
		    "the limits above the cgroups leave only %s of the budget of %s",
		    SIZE(budget), SIZE(daemon->config.budget));
	daemon->budget = budget;
	/* Usage overshoots memory.high a little, and must not reach that max. */
	return budget - min_u64(budget / 64, plan->count * MIB);
}

/* The part of each configured minimum that the budget can honour. */
static double honoured_share(const struct plan *plan)
{
	struct daemon *daemon = plan->daemon;
	uint64_t promised = 0;

	for (size_t i = 0; i < plan->count; i++)
		promised += plan->tenants[i]->terms.min;
	if (promised > daemon->budget && !daemon->overpromised)
		say(LOG_WARNING,
		    "the minima add up to %s, over the budget of %s, and are scaled down; lower them",
		    SIZE(promised), SIZE(daemon->budget));
	daemon->overpromised = promised > daemon->budget;
	return daemon->overpromised ?
		       (double)daemon->budget / (double)promised :
		       1;
}

/* Whether it claims much more than it has, or than its curve has seen. */
static bool is_projected(const struct tenant *tenant)
{
	uint64_t known =
		max_u64(tenant->model.stack_bytes, tenant->sample.current);

	return tenant->need > known + known / 4;
}

static void make_claims(struct plan *plan, uint64_t budget)
{
	uint64_t share = budget / plan->count;
	double honoured = honoured_share(plan);

	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];
		struct alloc_claim *claim = &plan->claims[i];
		struct model *model = &tenant->model;
		uint64_t least = max_u64(min_u64(DEFAULT_MIN, share / 4),
					 (uint64_t)(honoured *
						    (double)tenant->terms.min));

		/* An unknown newcomer cannot push the others below their share. */
		if (model->trust != TRUST_SOUND)
			least = max_u64(least,
					min_u64(holding(tenant),
						max_u64(share,
							tenant->earned)));
		*claim = claim_of(tenant, least);
		if (tenant->hands_off && tenant->limit < budget) {
			claim->min = tenant->limit;
			claim->max = tenant->limit;
		}
		tenant->least = claim->min;
		tenant->need = need_of(*claim, target_of(plan->daemon, tenant));
		if (plan->daemon->config.goal != ALLOC_FAIR &&
		    is_projected(tenant))
			claim->weight *= PROJECTED_WEIGHT;
		/* Hysteresis also defends a working set that was found in place. */
		if (tenant->need <= claim->used + claim->used / 8)
			claim->previous =
				max_u64(claim->previous, tenant->need);

		/* Throughput is about time, of which an idler has little to lose. */
		tenant->scale = plan->daemon->config.goal == ALLOC_FAIR ?
					1 :
					model->duty;
		for (size_t p = 0; p < model->nr_points; p++)
			model->points[p].stall *= tenant->scale;
	}
}

/*
 * A tenant misses as much as before until it has read back what it was given
 * room for. Judged meanwhile, two that thrash would trade the memory for ever.
 */
static void protect_trials(struct plan *plan, uint64_t spare)
{
	int top = INT_MIN;

	for (size_t i = 0; i < plan->count; i++) {
		const struct alloc_claim *claim = &plan->claims[i];

		spare = excess(spare, claim->min);
		if (plan->tenants[i]->need > claim->min &&
		    claim->priority > top)
			top = claim->priority;
	}
	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];
		struct alloc_claim *claim = &plan->claims[i];
		uint64_t kept =
			excess(min_u64(tenant->earned, claim->max), claim->min);

		tenant->trial_epochs = tenant->model.refill_epochs ?
					       tenant->trial_epochs + 1 :
					       0;
		if (!tenant->trial_epochs ||
		    tenant->trial_epochs > TRIAL_EPOCHS ||
		    claim->priority < top)
			continue;
		kept = min_u64(kept, spare);
		claim->min += kept;
		spare -= kept;
	}
}

static void report_shortage(const struct plan *plan)
{
	struct daemon *daemon = plan->daemon;
	uint64_t needed = 0, worst = 0;
	const char *bearer = NULL;

	for (size_t i = 0; i < plan->count; i++) {
		const struct tenant *tenant = plan->tenants[i];
		uint64_t lack = excess(tenant->need, plan->claims[i].size);

		if (tenant->model.trust != TRUST_SOUND)
			continue;
		needed += max_u64(min_u64(tenant->need, tenant->terms.max),
				  plan->claims[i].min);
		if (lack >= worst) {
			worst = lack;
			bearer = tenant->cgroup.path;
		}
	}
	if (needed > daemon->budget) {
		if (!daemon->shortage)
			say(LOG_WARNING,
			    "the working sets do not fit: they need %s or more, and the budget is %s; %s bears most of the shortage",
			    SIZE(needed), SIZE(daemon->budget), bearer);
		daemon->shortage = SHORTAGE_EPOCHS;
	} else if (daemon->shortage && !--daemon->shortage) {
		say(LOG_INFO, "the working sets fit again");
	}
}

static uint64_t wanted_raise(const struct tenant *tenant,
			     const struct alloc_claim *claim)
{
	uint64_t limit = tenant->limit, raise = excess(claim->size, limit);

	if (!raise || limit < claim->min || tenant->model.contradicted)
		return raise;
	/* One that has ample room gains nothing from a larger share of the spare. */
	if (limit - limit / 4 > max_u64(claim->used, claim->earned))
		return 0;
	return raise > dead_band(limit) ? raise : 0;
}

static uint64_t committed(const struct tenant *tenant, uint64_t budget)
{
	return tenant->exempt && tenant->limit > budget ?
		       tenant->sample.current :
		       tenant->limit;
}

/* Lowers limits only as far as the budget and the raises demand it. */
static uint64_t lower_limits(const struct plan *plan, uint64_t budget)
{
	uint64_t total = 0, raises = 0;

	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];
		const struct alloc_claim *claim = &plan->claims[i];

		tenant->exempt = is_exempt(plan->daemon, tenant);
		if (!tenant->exempt && tenant->limit > claim->size &&
		    tenant->limit > min_u64(claim->max, budget))
			move(plan->daemon, tenant, claim,
			     step_down(plan->daemon, tenant, claim->size));
		else
			tenant->may_lower = !tenant->exempt;
		total += committed(tenant, budget);
		raises += tenant->exempt ? 0 : wanted_raise(tenant, claim);
	}
	for (int small = 0; small < 2; small++) {
		for (size_t i = 0; i < plan->count && total + raises > budget;
		     i++) {
			struct tenant *tenant = plan->tenants[i];
			const struct alloc_claim *claim = &plan->claims[i];
			uint64_t before = tenant->limit;

			if (!tenant->may_lower ||
			    excess(before, claim->size) <=
				    (small ? 256 * KIB :
					     dead_band(claim->size)))
				continue;
			move(plan->daemon, tenant, claim,
			     step_down(plan->daemon, tenant, claim->size));
			tenant->may_lower = false;
			total -= before - tenant->limit;
		}
	}
	return excess(budget, total);
}

/* What is earned comes before gifts, and only a floor may overdraw @room. */
static void raise_limits(const struct plan *plan, uint64_t room)
{
	for (int gifts = 0; gifts < 2; gifts++) {
		for (size_t i = 0; i < plan->count; i++) {
			struct tenant *tenant = plan->tenants[i];
			const struct alloc_claim *claim = &plan->claims[i];
			uint64_t raise =
				min_u64(wanted_raise(tenant, claim), room);

			if (tenant->exempt ||
			    (claim->earned <= tenant->limit) != gifts)
				continue;
			raise = max_u64(raise,
					excess(tenant->least, tenant->limit));
			if (raise < 256 * KIB &&
			    floor_of(tenant) <= tenant->limit)
				continue;
			room = excess(room, raise);
			move(plan->daemon, tenant, claim,
			     tenant->limit + raise);
		}
	}
}

static void divide_budget(struct plan *plan)
{
	const struct config *config = &plan->daemon->config;
	struct alloc_request request = { .goal = config->goal,
					 .budget = find_budget(plan),
					 .target = config->slowdown,
					 .hysteresis = HYSTERESIS };
	bool informed = false;

	make_claims(plan, request.budget);
	protect_trials(plan, request.budget);
	if (allocate(&request, plan->claims, plan->count)) {
		say(LOG_ERR, "out of memory; the limits stay as they are");
		return;
	}
	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];

		tenant->may_lower = false;
		tenant->earned = plan->claims[i].earned;
		tenant->recommended = plan->claims[i].size;
		informed |= tenant->model.epochs >= 2;
	}
	if (!informed)
		return;
	report_shortage(plan);
	raise_limits(plan, lower_limits(plan, request.budget));
}

void plan(struct daemon *daemon)
{
	struct plan plan = { .daemon = daemon };
	size_t count = 0;

	for_each_tenant(tenant, daemon) {
		if (is_active(tenant) && !daemon->config.budget)
			rightsize(daemon, tenant);
		else if (is_active(tenant))
			count++;
	}
	if (!count)
		return;
	plan.tenants = calloc(count, sizeof(struct tenant *));
	plan.claims = calloc(count, sizeof(*plan.claims));
	if (plan.tenants && plan.claims) {
		for_each_tenant(tenant, daemon)
			if (is_active(tenant))
				plan.tenants[plan.count++] = tenant;
		divide_budget(&plan);
	}
	free(plan.claims);
	free(plan.tenants);
}
