/* SPDX-License-Identifier: GPL-2.0 */
/* The numbers that trade a report's detail against its size and its time. */
#ifndef PATHMM_REPORT_TUNING_H
#define PATHMM_REPORT_TUNING_H

/*
 * The subjects share these. A cell takes at most about two bytes of the file,
 * which bounds its size whatever the length of the traces.
 */
#define MAX_CELLS 1500000
#define MAX_TOTAL_SLICES 800
#define MAX_SLICES 200

/* A trace with more references or pages is sampled, so that it takes seconds. */
#define MAX_REFERENCES (8U << 20)
#define MAX_SAMPLED_PAGES (128U << 10)
/* The runs at other sizes are many, and get this part of those limits. */
#define SMALL_RUNS_PART 8
/* A long trace of too few pages to sample is run at fewer sizes instead. */
#define MAX_WORK (4ULL * MAX_REFERENCES)
#define MIN_SIZES 4

/* A sample needs this many pages, and a policy this many frames to choose in. */
#define ENOUGH_PAGES 1024
#define ENOUGH_FRAMES 64
/* At this many times the pages that were allowed, memory matters more. */
#define PAGES_LEEWAY 8
/* In fewer sampled frames, a policy has nothing to choose from. */
#define MIN_SAMPLED_FRAMES 4

/* So many real faults make a measurement of their cost. */
#define ENOUGH_FAULTS 20
/* Where no limit was felt, policies are compared in this share of the need. */
#define SUPPOSED_SHARE 0.75

#endif
