/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns a cgroup's miss curve and the kernel's counters into a stall curve over
 * memory.high, and judges how far to trust it. No I/O; time is in epochs.
 */
#ifndef PATHMM_DAEMON_MODEL_H
#define PATHMM_DAEMON_MODEL_H

#include "allocate/allocate.h"
#include "daemon/decide/observation.h"

#define MODEL_HISTORY 32

/* Only a sound curve may take memory away. */
enum trust {
	TRUST_STALE, /* unreadable, paused or frozen */
	TRUST_THIN, /* too short a window, or too few samples */
	TRUST_FILLING, /* the stack is growing, so the curve ends too early */
	TRUST_SOUND,
};

/* What happened in one epoch, or in several. Times are nanoseconds. */
struct activity {
	double wall, cpu;
	double work; /* CPU time, less the kernel's for paging */
	double paging; /* that CPU time of the kernel's */
	double system; /* all of the kernel's */
	double lost; /* to paging, on a CPU or waiting */
	double idle;
	double refaults, file_refaults, major_faults;
	double reclaimed; /* pages */
	double swap_growth; /* in bytes; negative if it shrank */
	double growth; /* of the stack, in bytes */
	double resident; /* bytes, times @wall */
};

/* A measured stall of @stall at @at, assumed to be gone by @size. */
struct guard {
	uint64_t at, size;
	double stall;
	unsigned int epochs_left, streak, strikes, calm;
};

struct model_input {
	const struct sample *sample;
	const struct pathmm_curve *curve; /* NULL if there is none */
	uint64_t file_bytes; /* from the module's stat */
	uint64_t unswappable;
	uint64_t limit; /* ours, during the epoch that just ended */
	uint64_t interval_ns;
	double default_cost_ns; /* until one has been measured */
};

struct model {
	/* Results; @points is valid after a successful update. */
	struct alloc_point *points;
	size_t nr_points, capacity;
	enum trust trust;
	unsigned int doubt_epochs; /* since it was last sound, of the same kind */
	double cost_ns; /* of one miss; 0 until measured */
	double duty; /* the share of its unstalled time in which it works */
	double measured, predicted; /* stall, in the last epoch */
	bool unfinished; /* the stack still grows at a pace that matters */
	bool pressing; /* it ran into its limit */
	bool contradicted; /* it pressed, and suffered more than the curve said */
	unsigned int refill_epochs; /* not 0: it reads back what now has room */
	struct guard guard;

	struct sample last;
	struct activity history[MODEL_HISTORY];
	uint64_t epochs;
	uint64_t stack_bytes, curve_ns; /* as of the curve's last advance */
	double growth_rate;
	uint64_t healthy_bytes; /* it last ran well in so much; 0 if in none */
	unsigned int unsettled;
	double own_io; /* the share of time it waits for I/O in any case */
};

/* A model starts out zeroed, and ends with free() of its points. */
void model_update(struct model *model, const struct model_input *input);

static inline const struct activity *last_epoch(const struct model *model)
{
	return &model->history[(model->epochs - 1) % MODEL_HISTORY];
}

#endif
