/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Simulates the cgroup's memory as it runs, under LRU and under a named policy.
 * A page of the model is a run of 2^shift real ones.
 *
 * The pager makes the policy come true by paging out whatever that does not
 * hold. Real memory then holds no more than the model, which is smaller than
 * the limit, so the kernel finds no cause to choose victims of its own.
 */
#ifndef PATHMM_PAGER_MODEL_H
#define PATHMM_PAGER_MODEL_H

#include "faults_abi.h"
#include "hint_book.h"
#include "trace/space.h"

/* Misses in real pages, first touches excluded. @lru has the whole limit. */
struct tally {
	double real, lru, policy;
};

/**
 * struct model - callers may read it, and zero @tally and @burst
 * @space: the pages
 * @lru: the model of the kernel
 * @policy: the model of what is wanted
 * @active: its victims are paged out
 * @tally: @tally.real has only the misses that the kernel does not count
 * @burst: the most runs that one scan has had the active policy load
 */
struct model {
	struct space space;
	struct cache *lru, *policy;
	bool active;
	struct tally tally;
	u32 burst;
	/* private: */
	struct maps_watch *maps;
	struct keymap fault_ids;
	struct run *runs;
	u32 *doomed;
	size_t run_capacity, nr_doomed, doomed_capacity;
	u64 clock, scan_ns;
	u32 scan_loads;
};

/* Regions in @book get policies of their own. NULL on failure. */
struct model *model_create(const char *policy, const struct hint_book *book,
			   u32 shift, u64 pages, struct problem *problem);
void model_destroy(struct model *model);

/* Takes a TRACE_REGION or a TRACE_PHASE. */
void model_hint(struct model *model, const struct trace_event *event);

/* The two sources of references; a model takes only one. */
void model_record(struct model *model,
		  const struct pathmm_trace_record *record);
void model_fault(struct model *model, const struct fault_event *fault);

/* In real pages: what the kernel has, and what the policy may keep. */
void model_resize(struct model *model, u64 room, u64 kept);

/* Dooms all that the policy does not hold. */
void model_activate(struct model *model);

/*
 * Hands over the doomed runs that the workload has moved on from, once there
 * are @batch real pages of them.
 */
void model_reap(struct model *model, u64 batch,
		void (*page_out)(void *context,
				 const struct pathmm_extent *victim),
		void *context);

/* It knows so much that is long gone that it had better start anew. */
bool model_is_bloated(const struct model *model);

#endif
