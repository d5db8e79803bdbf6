/* SPDX-License-Identifier: GPL-2.0 */
/* Buffered bytes: a file or pipe, and the stages that decode it. */
#ifndef PATHMM_TRACE_INPUT_H
#define PATHMM_TRACE_INPUT_H

#include <sys/types.h>

#include "base/support.h"

#define INPUT_BYTES (256U << 10)

/* A stage's own structure begins with this. */
struct input {
	/* The unread bytes, which the user takes by moving @next. A NUL follows. */
	u8 *next, *end;
	/* No more will come. */
	bool ended;
	const char *name;
	struct problem *problem;
	struct input *source;
	/* Returns the bytes made, 0 at the end, or -1. */
	ssize_t (*produce)(struct input *input, u8 *to, size_t room);
	void (*release)(struct input *input);
	u8 buffer[INPUT_BYTES + 1];
};

static inline size_t input_available(const struct input *input)
{
	return input->end - input->next;
}

/* Makes @count bytes available, up to INPUT_BYTES / 2, unless it ends first. */
bool input_want(struct input *input, size_t count);

/* Closes @input and its sources, down to but without @keep. */
void input_close(struct input *input, const struct input *keep);

void *input_new_stage(size_t size, struct input *source);

/* A pipe is copied aside as it is read, until input_stop_copying(). */
struct input *input_open(const char *path, const char *name,
			 struct problem *problem);
void input_stop_copying(struct input *file);
bool input_rewind(struct input *file);
bool input_is_pipe(const struct input *file);
double input_progress(const struct input *file);

/* Each adds a stage if the available bytes call for one, or returns @source. */
struct input *input_decompress(struct input *source);
struct input *input_to_utf8(struct input *source);

#endif
