// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <error.h>
#include <fcntl.h>
#include <grp.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "base/text.h"
#include "child.h"
#include "transient.h"

void child_hold_signals(struct child *child)
{
	static const int signals[] = { SIGCHLD, SIGHUP,	 SIGINT,  SIGQUIT,
				       SIGTERM, SIGUSR1, SIGUSR2, SIGALRM };

	sigemptyset(&child->held);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&child->held, signals[i]);
	/* If it were ignored, the status would be lost. */
	signal(SIGCHLD, SIG_DFL);
	sigprocmask(SIG_BLOCK, &child->held, &child->original_mask);
}

static bool switch_user(const struct passwd *user)
{
	if (initgroups(user->pw_name, user->pw_gid) || setgid(user->pw_gid) ||
	    setuid(user->pw_uid) || setenv("HOME", user->pw_dir, 1) ||
	    setenv("USER", user->pw_name, 1) ||
	    setenv("LOGNAME", user->pw_name, 1)) {
		error(0, errno, "cannot become %s", user->pw_name);
		return false;
	}
	return true;
}

/* Returns only if it fails, with the status for that. */
static unsigned char execute(const struct child *child,
			     const struct pathmm_cgroup *cgroup)
{
	int code;

	if (!transient_enter(cgroup) ||
	    (child->user && !switch_user(child->user)))
		return CHILD_OWN_FAILURE;
	sigprocmask(SIG_SETMASK, &child->original_mask, NULL);
	execvp(child->argv[0], child->argv);
	code = errno;
	error(0, code, "cannot run \"%s\"", name_text(child->argv[0]));
	return code == ENOENT ? CHILD_NOT_FOUND : CHILD_CANNOT_RUN;
}

bool child_start(struct child *child, const struct pathmm_cgroup *cgroup)
{
	unsigned char failure = 0;
	/* Closes at exec, or else carries the status. */
	int ends[2];

	child->status = CHILD_OWN_FAILURE;
	if (pipe2(ends, O_CLOEXEC)) {
		error(0, errno, "cannot make a pipe");
		return false;
	}
	child->pid = fork();
	if (!child->pid) {
		failure = execute(child, cgroup);
		_exit(write(ends[1], &failure, 1) == 1 ? failure :
							 CHILD_OWN_FAILURE);
	}
	if (child->pid < 0)
		error(0, errno, "cannot fork");
	close(ends[1]);
	if (read(ends[0], &failure, 1) == 1) {
		child->status = failure;
		waitpid(child->pid, NULL, 0);
	}
	close(ends[0]);
	return child->pid > 0 && !failure;
}

/* The terminal signals its whole foreground group, the command included. */
static bool reached_child(const siginfo_t *info)
{
	return info->si_code == SI_KERNEL &&
	       (info->si_signo == SIGINT || info->si_signo == SIGQUIT);
}

bool child_wait(struct child *child, uint64_t ns)
{
	struct timespec span = timespec_of(ns);
	siginfo_t info;
	int status;

	if (sigtimedwait(&child->held, &info, &span) > 0 &&
	    info.si_signo != SIGCHLD && !reached_child(&info))
		kill(child->pid, info.si_signo);
	if (waitpid(child->pid, &status, WNOHANG) != child->pid)
		return false;
	child->status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) :
					      WEXITSTATUS(status);
	return true;
}
