/* SPDX-License-Identifier: GPL-2.0 */
/* The functions in which real faults happen. */
#ifndef PATHMM_REPORT_FUNCTIONS_H
#define PATHMM_REPORT_FUNCTIONS_H

#include "processes.h"
#include "series.h"

#define MAX_FUNCTIONS 32

/* The page knows these by number. */
enum function_column {
	FUNCTION_DISK,
	FUNCTION_MINOR,
	FUNCTION_DISK_NS,
	FUNCTION_MINOR_NS,
	FUNCTION_COLUMNS
};

/**
 * struct function - a function, or what is unknown of an object
 * @name: "" if there is no symbol
 * @object: the program or library; "" if that is unknown too
 * @source: the line that faults most, or NULL
 * @counts: see enum function_column
 */
struct function {
	char *name, *object, *source;
	struct series counts;
	/* private: */
	const struct image *image;
	u64 weight, hottest;
	u32 hottest_count;
};

/* Set @slices and zero the rest. Item 0 has the faults that no other has. */
struct functions {
	u32 slices;
	struct function *items;
	u32 count;
	/* private: */
	size_t capacity;
	struct names objects;
	struct keymap numbers, sites;
};

void functions_count(struct functions *functions,
		     const struct processes *processes,
		     const struct trace_fault *fault, bool disk, u32 slice);

/* Keeps the MAX_FUNCTIONS that wait longest. */
void functions_finish(struct functions *functions);
void functions_destroy(struct functions *functions);

#endif
