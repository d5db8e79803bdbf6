/* SPDX-License-Identifier: GPL-2.0 */
/* What must be undone, kept where it outlives a crash. */
#ifndef PATHMM_DAEMON_JOURNAL_H
#define PATHMM_DAEMON_JOURNAL_H

#include "pathmm.h"

enum knob {
	KNOB_HIGH,
	KNOB_LOW,
	NR_KNOBS
};

/**
 * struct undo - how to leave a cgroup as it was found
 * @attached: it is to be detached
 * @via_systemd: release 0.1.0 wrote the entry, and told systemd of its limits
 * @knobs: for memory.high and memory.low
 * @knobs.saved: it may have been changed, and is to be set to @knobs.value
 * @knobs.drop_in: systemd's runtime drop-in for it is another's, and stays
 */
struct undo {
	bool attached, via_systemd;
	struct {
		bool saved, drop_in;
		uint64_t value;
	} knobs[NR_KNOBS];
};

struct journal {
	const char *dir;
	int dir_fd;
	char boot[40];
	FILE *draft;
};

/* Functions that return false have logged why. */

/* Takes the lock that makes this the only pathmmd, until it exits. */
bool journal_open(struct journal *journal, const char *dir);

/* Calls @found for each entry. One of an earlier boot has nothing to undo. */
bool journal_read(struct journal *journal,
		  bool (*found)(void *context, uint64_t id, const char *path,
				const struct undo *undo),
		  void *context);

/* The new entries replace the old at once. These log nothing, and set errno. */
bool journal_begin(struct journal *journal);
void journal_add(struct journal *journal, const struct pathmm_cgroup *cgroup,
		 const struct undo *undo);
bool journal_commit(struct journal *journal);

#endif
