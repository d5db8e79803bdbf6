/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a service has needed over time. Nothing here reads a file or a clock:
 * times are passed in, as nanoseconds since 1970 or since a simulation began.
 *
 * Periods merge by taking the greater need, never the mean, so thinning loses
 * when something happened but not that it did.
 */
#ifndef PATHMM_HISTORY_HISTORY_H
#define PATHMM_HISTORY_HISTORY_H

#include "base/clock.h"
#include "pathmm.h"

#define HISTORY_MINUTE_NS (60 * NS_PER_S)
#define HISTORY_HOUR_NS (60 * HISTORY_MINUTE_NS)
#define HISTORY_DAY_NS (24 * HISTORY_HOUR_NS)
#define HISTORY_DAYS 35
#define HISTORY_MAX_PERIODS 256

/**
 * struct history_reading - one look at a running service
 * @recent: its "mrc". A job that falls between two windows is not seen.
 * @curve: its "mrc_day", or NULL. Once in a few minutes is enough.
 * @holdings: by pathmm_holdings_read(); they may be some seconds old
 * @miss_ns: the time that a page takes to come back
 * @high_bytes: memory.high, or UINT64_MAX
 * @max_bytes: memory.max, likewise
 * @used_bytes: memory.current
 * @swapped_bytes: memory.swap.current
 */
struct history_reading {
	const struct pathmm_curve *recent;
	const struct pathmm_curve *curve;
	const struct pathmm_holdings *holdings;
	double miss_ns;
	uint64_t high_bytes;
	uint64_t max_bytes;
	uint64_t used_bytes;
	uint64_t swapped_bytes;
};

#define HISTORY_RUNGS 128

/* A curve on its side: for each of a fixed ladder of miss rates, a size. */
struct history_ladder {
	uint32_t units[HISTORY_RUNGS];
};

enum history_column {
	/* Of the long curve. */
	HISTORY_ESTIMATE,
	HISTORY_LOWER,
	HISTORY_UPPER,
	HISTORY_CACHE_UPPER,
	/* Of the worst window. */
	HISTORY_BURST,
	HISTORY_CACHE_BURST,
	HISTORY_COLUMNS
};

/* The most that each was in a period, in bytes. */
enum history_peak {
	HISTORY_USED, /* memory.current */
	HISTORY_STAYING, /* what no limit can evict, with swap */
	HISTORY_PINNED, /* the same without swap, most likely */
	HISTORY_PINNED_BOUND, /* and at worst */
	HISTORY_BACKED, /* these three as in struct pathmm_holdings */
	HISTORY_CACHE,
	HISTORY_SLAB,
	HISTORY_PEAKS
};

/* As at the last reading; see struct history_reading. */
struct history_present {
	uint64_t high_bytes;
	uint64_t max_bytes;
	uint64_t used_bytes;
	uint64_t swapped_bytes;
	uint64_t miss_ns;
	enum pathmm_swap swap;
};

/**
 * struct history_period - a stretch of a service's life; all zero is an empty one
 * @start_ns: where its first window began
 * @end_ns: its last reading
 * @watched_ns: the time between them that windows covered
 * @span_ns: the time that its long curve covered; 0 if it has none
 * @stack_bytes: as in that curve
 * @unfound_bytes: likewise
 * @peaks: see enum history_peak
 * @present: at @end_ns
 * @ladders: see enum history_column
 */
struct history_period {
	uint64_t start_ns;
	uint64_t end_ns;
	uint64_t watched_ns;
	uint64_t span_ns;
	uint64_t stack_bytes;
	uint64_t unfound_bytes;
	uint64_t peaks[HISTORY_PEAKS];
	struct history_present present;
	struct history_ladder ladders[HISTORY_COLUMNS];
};

/**
 * struct history - a service's periods; all zero is an empty one
 * @periods: oldest first
 * @count: at most HISTORY_MAX_PERIODS, of 3 KiB each
 * @capacity: of @periods
 * @read_ns: the last reading, which outlasts history_clear()
 */
struct history {
	struct history_period *periods;
	size_t count;
	size_t capacity;
	uint64_t read_ns;
};

/* These thin as they go. They return 0, or -ENOMEM and change nothing. */
int history_add(struct history *history, uint64_t now_ns,
		const struct history_reading *reading);
int history_join(struct history *history, const struct history *later);

/* Frees the periods. The history can go on being added to. */
void history_clear(struct history *history);

/* Merges the periods that end after @since_ns. Returns whether there are any. */
bool history_sum(const struct history *history, uint64_t since_ns,
		 struct history_period *sum);

#define HISTORY_ROWS (4 * HISTORY_RUNGS + 1)

/* A period as the sizer takes it. @question points into the rest. */
struct history_question {
	struct pathmm_question question;
	struct pathmm_holdings holdings;
	struct pathmm_curve curve;
	struct pathmm_point points[HISTORY_ROWS];
	struct pathmm_bound bounds[HISTORY_ROWS];
};

/*
 * For pathmm_size() and pathmm_slowdown_at(), with the swap and the cost of a
 * miss in @period->present. The answer holds in the period's worst window.
 */
void history_ask(const struct history_period *period,
		 struct history_question *asked);
/* The same without its long curve: by what its windows and its peaks show. */
void history_ask_windows(const struct history_period *period,
			 struct history_question *asked);

#endif
