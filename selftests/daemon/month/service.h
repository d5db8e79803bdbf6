/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A service and its kernel in simulated time. Memory is in pages and time in
 * seconds. Time moves in steps, within which nothing starts or ends.
 */
#ifndef PATHMM_MONTH_SERVICE_H
#define PATHMM_MONTH_SERVICE_H

#include <stdbool.h>
#include <stdint.h>

#define PAGE 4096.0
#define PAGES_PER_MIB 256.0
#define HOUR 3600.0
#define DAY (24 * HOUR)
#define MONTH (30 * DAY)

/* From the first to be evicted, among those that were last used together. */
enum part {
	LEAK,
	IDLE,
	BURST,
	NIGHTLY,
	HOURLY,
	TAIL, /* touched at random; all others are loops */
	DAYTIME,
	HOT,
	PARTS
};

struct region {
	double size, resident;
	double rate; /* touches a second in this step */
	double used_at;
};

struct service {
	uint64_t random; /* of the workload, which no contender may disturb */
	uint64_t noise; /* of the kernel */
	double slowdown, miss_s, assumed_miss_s, duty;
	double sloppiness; /* the share of a reclaim that ignores recency */
	double sizes[PARTS], tail_rate, passes, leak_rate;
	double deploy_every, burst_every;
	double spite_after; /* a shrink, it touches everything; or INFINITY */

	double now, born, next_deploy, next_burst, spite_at;
	struct region regions[PARTS];
	double refaults, reclaimed, lost; /* in this life */
	bool broke_promise;
};

/* What one step cost. */
struct step {
	double seconds, lost;
	bool confined; /* it had no room for a loop, or for new memory */
};

void service_init(struct service *service, uint64_t seed);

/* Sets the next step up, and returns the longest that it may be. */
double service_plan(struct service *service);
struct step service_run(struct service *service, double seconds, double limit);
void service_reclaim(struct service *service, double pages);

double service_resident(const struct service *service);
double service_footprint(const struct service *service);

/* From 0 to 1. */
double draw(uint64_t *state);

#endif
