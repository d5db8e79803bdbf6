/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Page processes whose LRU curves are known. The truth is Che's approximation,
 * which is exact in the limit of many pages: at each moment LRU holds what was
 * touched within some time. It shares no code with the estimator.
 */
#ifndef PATHMM_ESTIMATOR_PROCESS_H
#define PATHMM_ESTIMATOR_PROCESS_H

#include <stdbool.h>

#define MAX_GROUPS 64
#define MAX_AREAS 8

enum backing {
	ANONYMOUS,
	MAPPED_FILE,
	/* A file that is used by read() alone. */
	READ_FILE
};

/**
 * struct area - mappings or files of one size, each sampled with its own salt
 * @backing: see there
 * @copies: their number; 0 stands for 1 here and in the next two
 * @sharers: the processes that map each of its pages
 * @spread: each page lies alone somewhere among so many addresses or offsets
 * @start: the address or offset, in pages, at which each copy begins
 *
 * Anonymous copies belong to forked workers, which use them alike. Files are laid
 * end to end, so each has another part of the area's groups.
 */
struct area {
	enum backing backing;
	unsigned int copies;
	unsigned int sharers;
	unsigned int spread;
	unsigned int start;
};

/**
 * struct stream - pages of the cache that are used once, and push no others out
 * @rate: so many a second
 * @left_behind: those that are still cached at time 0
 * @small_files: each file is far smaller than a sample's run; else there is one
 */
struct stream {
	double rate;
	double left_behind;
	bool small_files;
};

/**
 * struct group - pages that are used alike; times are in seconds
 * @pages: their number
 * @rate: touches of them all, while the group is active
 * @sweeps: they come in a fixed order; else at random
 * @start: it is active from then on in each period
 * @length: for so long; 0 for always
 * @area: where they lie; an area's groups add up to a multiple of its copies
 */
struct group {
	double pages;
	double rate;
	bool sweeps;
	double start;
	double length;
	int area;
};

/* It has been running for ever. @period is 0 for a steady one. */
struct process {
	struct group groups[MAX_GROUPS];
	int count;
	double period;
	struct area areas[MAX_AREAS];
	struct stream stream;
};

/* Streams aside, as in all that follows. */
double process_pages(const struct process *process);
double process_pages_in(const struct process *process, int area);

/* The same process without its anonymous memory. */
struct process process_cache(const struct process *process);

/* The touches that @group makes from time 0 to @time, which may be negative. */
double group_touches(const struct process *process, const struct group *group,
		     double time);

/* The distinct pages touched from @from to @to. */
double process_touched(const struct process *process, double from, double to);

/* Misses a second in the long run, with @pages of memory. */
double process_misses(const struct process *process, double pages);

/* The least memory with at most @misses a second. */
double process_needs(const struct process *process, double misses);

/* The time by which all but a hundredth of each group has been touched twice. */
double process_comes_round(const struct process *process);

#endif
