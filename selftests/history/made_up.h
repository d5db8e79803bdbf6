/* SPDX-License-Identifier: GPL-2.0 */
/* Readings of services whose needs have a closed form. */
#ifndef PATHMM_SELFTESTS_MADE_UP_H
#define PATHMM_SELFTESTS_MADE_UP_H

#include "base/numbers.h"
#include "history/history.h"

/* Midnight on 1 January 2026, UTC. */
#define NEW_YEAR_NS (1767225600 * NS_PER_S)

/**
 * struct made_up - a service with one busy CPU, whose misses cost 100 us
 * @hot_mib: used all the time
 * @tail_mib: used at random, so that misses fall in a line over it
 * @tail_rate: touches of that in a second
 * @anon_mib: its anonymous memory; the rest is cache
 * @peak_mib: the most of that since attach, if more
 * @high_mib: memory.high; 0 for none
 * @max_mib: memory.max, likewise
 * @swap: see there
 * @squeezed: it misses at any size
 * @span_ns: of its long curve; 0 for none
 */
struct made_up {
	uint64_t hot_mib;
	uint64_t tail_mib;
	double tail_rate;
	uint64_t anon_mib;
	uint64_t peak_mib;
	uint64_t high_mib;
	uint64_t max_mib;
	enum pathmm_swap swap;
	bool squeezed;
	uint64_t span_ns;
};

/* Adds a reading whose window is @window_ns long. */
void made_up_add(struct history *history, uint64_t now_ns, uint64_t window_ns,
		 const struct made_up *service);

/* From the periods after @since_ns. */
struct pathmm_answer made_up_size(const struct history *history,
				  uint64_t since_ns, double slowdown);

#endif
