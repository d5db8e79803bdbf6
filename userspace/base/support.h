/* SPDX-License-Identifier: GPL-2.0 */
/* Memory that is never refused, and messages. */
#ifndef PATHMM_BASE_SUPPORT_H
#define PATHMM_BASE_SUPPORT_H

#include <stdlib.h>

#include "core/base.h"
#include "numbers.h"

/* A message for the user that names cause and cure. */
struct problem {
	char text[512];
};

/* Returns false, for the caller to pass on. */
__attribute__((format(printf, 2, 3))) bool problem_set(struct problem *problem,
						       const char *format, ...);

/* These end the program with a message when memory runs out. */
void *must_alloc(size_t count, size_t size);
char *must_strdup(const char *text);
__attribute__((format(printf, 1, 2))) char *must_format(const char *format,
							...);
void *must_grow(void *array, size_t *capacity, size_t count, size_t size);

/* Makes room in @array for @count elements; new ones are zero. */
#define RESERVE(array, capacity, count)                                    \
	((size_t)(count) > (capacity) ?                                    \
		 (void)((array) = must_grow((array), &(capacity), (count), \
					    sizeof(*(array)))) :           \
		 (void)0)

u64 hash_text(const char *text);

/* A file in $TMPDIR that has no name. Returns -1, with errno set, on failure. */
int temporary_file(void);
bool write_all(int fd, const void *bytes, size_t count);

#endif
