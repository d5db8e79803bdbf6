// SPDX-License-Identifier: GPL-2.0
#include "guard.h"

#include <errno.h>
#include <error.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "internal.h"
#include "trace/listener.h"

/* Counted in looks, not by the clock, so that a suspend is not a hang. */
#define LOOKS_TO_HANG 5

static struct vitals *vitals;

static void on_signal(int number)
{
	vitals->stopping = true;
}

static void become_child(pid_t parent, const sigset_t *signals)
{
	const struct sigaction stop = { .sa_handler = on_signal };

	if (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent)
		_exit(1);
	/* A plug-in that leaks must not cost another process its life. */
	libpathmm_write_text("/proc/self/oom_score_adj", "1000");
	for (int number = 1; number < NSIG; number++)
		if (number != SIGCHLD && sigismember(signals, number) > 0)
			sigaction(number, &stop, NULL);
	sigprocmask(SIG_UNBLOCK, signals, NULL);
}

/* Returns false if the child hung, and was killed. */
static bool await(pid_t child, const sigset_t *signals, int *status)
{
	const struct timespec second = { .tv_sec = 1 };
	u32 beats = 0, looks = 0;

	while (!waitpid(child, status, WNOHANG)) {
		int number = sigtimedwait(signals, NULL, &second);

		if (number > 0 && number != SIGCHLD) {
			vitals->stopping = true;
			kill(child, SIGTERM);
		}
		if (number > 0)
			continue;
		looks = vitals->beats == beats && !vitals->in_kernel ?
				looks + 1 :
				0;
		beats = vitals->beats;
		if (looks == LOOKS_TO_HANG) {
			kill(child, SIGKILL);
			waitpid(child, status, 0);
			return false;
		}
	}
	return true;
}

static void block_signals(sigset_t *signals)
{
	sigemptyset(signals);
	sigaddset(signals, SIGCHLD);
	sigaddset(signals, SIGINT);
	sigaddset(signals, SIGTERM);
	/* Unless under nohup. */
	if (signal(SIGHUP, SIG_DFL) == SIG_IGN)
		signal(SIGHUP, SIG_IGN);
	else
		sigaddset(signals, SIGHUP);
	signal(SIGCHLD, SIG_DFL);
	signal(SIGPIPE, SIG_IGN);
	sigprocmask(SIG_BLOCK, signals, NULL);
}

/* Holds a lock for as long as this process lives. Where there can be none, goes on. */
static void claim(const struct pathmm_cgroup *cgroup, const char *path)
{
	mode_t mask = umask(0);
	int fd;

	mkdir(hint_directory(), 0755);
	umask(mask);
	fd = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		error(1, 0, "%s has a pager already; stop that first",
		      cgroup->path);
}

int guard_run(const struct pathmm_cgroup *cgroup,
	      int (*work)(void *context, struct vitals *vitals), void *context)
{
	pid_t parent = getpid(), child;
	sigset_t signals;
	int status = 0;
	char lock[PATHMM_PATH_MAX];
	bool ended;

	snprintf(lock, sizeof(lock), "%s/%llu.pager", hint_directory(),
		 (u64)cgroup->id);
	claim(cgroup, lock);
	vitals = mmap(NULL, sizeof(*vitals), PROT_READ | PROT_WRITE,
		      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	block_signals(&signals);
	child = vitals == MAP_FAILED ? -1 : fork();
	if (child < 0)
		error(1, errno, "cannot start a process for the policy");
	if (!child) {
		become_child(parent, &signals);
		return work(context, vitals);
	}
	ended = await(child, &signals, &status);
	if (vitals->tap.attached)
		pathmm_detach(cgroup);
	listener_clear(cgroup);
	unlink(lock);
	if (WIFEXITED(status))
		return WEXITSTATUS(status);
	error(0, 0,
	      "the policy %s%s, so the kernel chooses victims again; debug it under \"pathmm sim\"",
	      ended ? "died: " : "hung",
	      ended ? strsignal(WTERMSIG(status)) : "");
	return 1;
}
