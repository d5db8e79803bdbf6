/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_FUZZ_REPLAY_H
#define PATHMM_FUZZ_REPLAY_H

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "trace/replay.h"

/* A few bytes may rightly stand for millions of references. */
#define MAX_STEPS 64

/* Replays the bytes as a file, as "pathmm sim" would. */
static inline void replay_bytes(const void *data, size_t size)
{
	static const struct replay_options options;
	int file = memfd_create("trace", 0), status;
	struct problem problem = { "" };
	struct replay_step step;
	struct replay *replay;
	char path[32];

	assert(write(file, data, size) == (ssize_t)size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", file);
	replay = replay_open(path, &options, &problem);
	status = replay ? 1 : -1;
	for (int i = 0; i < MAX_STEPS && status > 0; i++)
		status = replay_next(replay, &step);
	assert(status >= 0 || *problem.text);
	if (replay)
		replay_close(replay);
	close(file);
}

#endif
