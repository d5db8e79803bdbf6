/* SPDX-License-Identifier: GPL-2.0 */
/* The rows of "pathmm recommend". They do not know where they came from. */
#ifndef PATHMM_VIEW_ADVICE_H
#define PATHMM_VIEW_ADVICE_H

#include "base/text.h"
#include "pathmm.h"

enum advice_verdict {
	ADVICE_NOT_ENOUGH_DATA,
	ADVICE_STARVED, /* its limit slows it by more than was asked */
	ADVICE_TIGHT, /* it may, by the upper bound */
	ADVICE_FITS,
	ADVICE_SAVES,
};

enum advice_confidence {
	ADVICE_NONE,
	ADVICE_LOW,
	ADVICE_MEDIUM,
	ADVICE_HIGH,
};

/* Why a row has no sizes. */
enum advice_reason {
	REASON_NONE,
	REASON_SHORT,
	REASON_SQUEEZED,
	REASON_KILLED,
	REASON_UNMEASURED,
	ADVICE_REASONS
};

struct report;
struct workload;

/* A stretch of a service's life. Times are since 1970. */
struct advice_need {
	uint64_t start_ns;
	uint64_t end_ns;
	uint64_t need_bytes;
	uint64_t used_bytes;
};

/**
 * struct advice - one service; a source fills it up to @can_swap
 * @name: from outside; it may hold any bytes
 * @high_bytes: its present soft limit, or UINT64_MAX
 * @max_bytes: its present hard limit, likewise
 * @used_bytes: its present use
 * @swapped_bytes: and in swap
 * @seen_ns: when those were read
 * @watched_ns: the time that the sizes rest on
 * @miss_ns: the cost of a miss that they assume
 * @needs: its need over time, oldest first, or NULL
 * @need_count: of those
 * @workload: in a cluster, what the row is of; else NULL
 * @newest: its run whose request and limit these are
 * @replicas: how many of its runs go on
 * @request_bytes: its present request, or 0
 * @can_swap: whether the sizes assume swap
 * @soft_bytes: whole MiB; 0 if not known
 * @hard_bytes: likewise, and no less
 * @saving_bytes: from its request or soft limit, else its hard one, else its use;
 *	for all replicas together
 * @verdict: see there
 * @reason: see there
 * @confidence: see there
 */
struct advice {
	char *name;
	uint64_t high_bytes;
	uint64_t max_bytes;
	uint64_t used_bytes;
	uint64_t swapped_bytes;
	uint64_t seen_ns;
	uint64_t watched_ns;
	uint64_t miss_ns;
	struct advice_need *needs;
	size_t need_count;
	const struct workload *workload;
	const struct report *newest;
	size_t replicas;
	uint64_t request_bytes;
	bool can_swap;

	uint64_t soft_bytes;
	uint64_t hard_bytes;
	uint64_t saving_bytes;
	enum advice_verdict verdict;
	enum advice_reason reason;
	enum advice_confidence confidence;
};

/**
 * struct advice_table - what was asked, and the rows
 * @slowdown: 0.01 is 1%
 * @now_ns: since 1970
 * @since_ns: the same; what is older does not count
 * @least_watched_ns: less is not enough data
 * @miss_ns: replaces each service's own cost of a miss, if not 0
 * @patterns: the services wanted, ending with NULL; none stands for all
 * @with_needs: sources are to fill in the need over time
 * @of_cluster: its rows are of workloads
 * @rows: see there
 * @count: of those
 * @capacity: likewise
 */
struct advice_table {
	double slowdown;
	uint64_t now_ns;
	uint64_t since_ns;
	uint64_t least_watched_ns;
	uint64_t miss_ns;
	char *const *patterns;
	bool with_needs;
	bool of_cluster;
	struct advice *rows;
	size_t count;
	size_t capacity;
};

/* For sources */

bool advice_is_wanted(const struct advice_table *table, const char *name);

/* A row without data. It moves when the next is added. */
struct advice *advice_add(struct advice_table *table, const char *name);

/* Fills the rest of @row from the sizer's answer to @question. */
void advice_judge(const struct advice_table *table, struct advice *row,
		  const struct pathmm_question *question);

/* As in struct pathmm_answer. */
struct advice_sizes {
	uint64_t soft_bytes, estimate_bytes, hard_bytes;
	bool starved; /* its limit is too low by the estimate too */
};

/* The same from sizes that are known to rest on enough. */
void advice_settle(struct advice *row, const struct advice_sizes *sizes);

/* For the command */

/* The first of the patterns that no row answers to, or NULL. */
const char *advice_unmatched(const struct advice_table *table);

/* What needs attention comes first, and then the greatest saving. */
void advice_sort(struct advice_table *table);
void advice_free(struct advice_table *table);

/* Whether it has been read lately, so that its use is still what it uses. */
bool advice_is_running(const struct advice_table *table,
		       const struct advice *row);

/* The lower of its two limits. */
uint64_t advice_limit(const struct advice *row);

#endif
