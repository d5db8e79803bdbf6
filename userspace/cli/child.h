/* SPDX-License-Identifier: GPL-2.0 */
/* The command that "pathmm run" profiles. */
#ifndef PATHMM_CLI_CHILD_H
#define PATHMM_CLI_CHILD_H

#include <pwd.h>
#include <signal.h>

#include "pathmm.h"

/* As env and timeout have them. */
#define CHILD_OWN_FAILURE 125
#define CHILD_CANNOT_RUN 126
#define CHILD_NOT_FOUND 127

/**
 * struct child - a command
 * @argv: what to run
 * @user: whom to run it as, or NULL
 * @pid: its process, while it runs
 * @status: as a shell gives it: 128 and the number for a signal
 * @held: the signals that child_wait() passes on
 * @original_mask: the signal mask that it inherits
 */
struct child {
	char **argv;
	const struct passwd *user;
	pid_t pid;
	int status;
	sigset_t held;
	sigset_t original_mask;
};

/* A failure of pathmm's own does not hide one of the command's. */
static inline void child_fail(struct child *child)
{
	child->status = child->status ?: CHILD_OWN_FAILURE;
}

/* From here on no signal ends this process before it has cleaned up. */
void child_hold_signals(struct child *child);

/* Returns false, with the status set and the cause reported, if it fails. */
bool child_start(struct child *child, const struct pathmm_cgroup *cgroup);

/* Passes signals on for up to @ns. Returns true once the command has ended. */
bool child_wait(struct child *child, uint64_t ns);

#endif
