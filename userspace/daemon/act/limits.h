/* SPDX-License-Identifier: GPL-2.0 */
/* Sets one cgroup's limits, gives way to those of others, and restores them. */
#ifndef PATHMM_DAEMON_LIMITS_H
#define PATHMM_DAEMON_LIMITS_H

#include "daemon/act/writer.h"

struct limits {
	struct undo undo;
	struct writer writer;
	uint64_t in_flight; /* the limit that a busy writer is heading for */
	unsigned int failures; /* in a row */
	uint64_t retry_ns;
	bool dead_first; /* given, for the writer */

	/* News, which the caller clears */
	bool undo_changed; /* the journal is out of date */
	bool overruled; /* someone else has set a limit */
	bool stuck; /* reclaim gave out */
};

/* @knob is about to be ours, and is to be left at @value. */
void limits_claim(struct limits *limits, enum knob knob, uint64_t value);

/* @knob was seen to be @value. */
void limits_notice(struct limits *limits, enum knob knob, uint64_t value);

/* Takes note of a write that has ended. A failed one waits @pause_ns. */
void limits_collect(struct limits *limits, uint64_t pause_ns);

/*
 * Heads for these limits, and then reclaims @take bytes, without blocking. While
 * an earlier write lasts, @take is dropped. @low 0 asks for no protection.
 */
void limits_set(struct limits *limits, uint64_t high, uint64_t low,
		uint64_t take, bool journalled);

/* One step back to @undo. Returns true when the cgroup is as it was found. */
bool limits_restore(struct limits *limits, uint64_t pause_ns);

#endif
