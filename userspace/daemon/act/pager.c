// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/log.h"
#include "daemon/act/pager.h"

#define STOP_GRACE_NS (2 * NS_PER_S)
#define MAX_DOUBLINGS 6
#define HEALTHY_EPOCHS 60
#define EXIT_NOT_FOUND 127

/* The pathmm beside this program, or else the one in PATH. */
static const char *find_program(char path[PATHMM_PATH_MAX])
{
	ssize_t length = readlink("/proc/self/exe", path, PATHMM_PATH_MAX - 8);
	char *slash = length > 0 ? memrchr(path, '/', length) : NULL;

	if (!slash)
		return "pathmm";
	memcpy(slash, "/pathmm", sizeof("/pathmm"));
	return access(path, X_OK) ? "pathmm" : path;
}

static void become(const char *const *argv, pid_t parent)
{
	sigset_t none;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
	/* Out of reach of the terminal's ^C, which would look like a crash. */
	setsid();
	if (!prctl(PR_SET_PDEATHSIG, SIGKILL) && getppid() == parent)
		execvp(argv[0], (char *const *)argv);
	_exit(EXIT_NOT_FOUND);
}

static void back_off(struct pager *pager, const struct pathmm_cgroup *cgroup,
		     uint64_t interval_ns, const char *what)
{
	uint64_t now = monotonic_ns(), delay;

	if (now - pager->started_ns > HEALTHY_EPOCHS * interval_ns)
		pager->failures = 0;
	delay = interval_ns << min_u64(pager->failures++, MAX_DOUBLINGS);
	pager->next_start_ns = now + delay;
	pager->restarts++;
	say(LOG_WARNING, "%s: its pager %s; next try in %g s", cgroup->path,
	    what, (double)delay / NS_PER_S);
}

static void start(struct pager *pager, const struct pathmm_cgroup *cgroup,
		  uint64_t interval_ns)
{
	const char *policy = *pager->policy ? pager->policy : "auto";
	char path[PATHMM_PATH_MAX];
	const char *argv[8] = { find_program(path), "pager", "--policy", policy,
				cgroup->dir };
	pid_t parent = getpid(), child;

	if (*pager->prefetch) {
		argv[4] = "--prefetch";
		argv[5] = pager->prefetch;
		argv[6] = cgroup->dir;
	}
	pager->started_ns = monotonic_ns();
	child = fork();
	if (!child)
		become(argv, parent);
	if (child < 0) {
		back_off(pager, cgroup, interval_ns, "could not be forked");
		return;
	}
	pager->pid = child;
	say(LOG_INFO, "%s: started its pager (process %d, policy %s)",
	    cgroup->path, (int)child, policy);
}

static void reap(struct pager *pager, const struct pathmm_cgroup *cgroup,
		 uint64_t interval_ns)
{
	char what[80];
	int status = 0;

	if (!waitpid(pager->pid, &status, WNOHANG))
		return;
	pager->pid = 0;
	if (pager->kill_ns) {
		pager->kill_ns = 0;
		return;
	}
	if (WIFSIGNALED(status))
		snprintf(what, sizeof(what), "died of signal %d",
			 WTERMSIG(status));
	else if (WEXITSTATUS(status) == EXIT_NOT_FOUND)
		snprintf(what, sizeof(what), "cannot run: put pathmm in PATH");
	else
		snprintf(what, sizeof(what), "ended with status %d",
			 WEXITSTATUS(status));
	back_off(pager, cgroup, interval_ns, what);
}

static void stop(struct pager *pager)
{
	if (!pager->kill_ns) {
		pager->kill_ns = monotonic_ns() + STOP_GRACE_NS;
		kill(pager->pid, SIGTERM);
	} else if (monotonic_ns() > pager->kill_ns) {
		kill(pager->pid, SIGKILL);
	}
}

void pager_supervise(struct pager *pager, const struct pathmm_cgroup *cgroup,
		     const struct section *section, uint64_t interval_ns)
{
	bool changed;

	section = section ?: &default_section;
	changed = strcmp(section->pager, pager->policy) != 0 ||
		  strcmp(section->prefetch, pager->prefetch) != 0;
	if (pager->pid && (changed || pager->kill_ns))
		stop(pager);
	if (pager->pid)
		reap(pager, cgroup, interval_ns);
	if (pager->pid)
		return;
	if (changed) {
		memcpy(pager->policy, section->pager, sizeof(pager->policy));
		memcpy(pager->prefetch, section->prefetch,
		       sizeof(pager->prefetch));
		pager->failures = 0;
		pager->next_start_ns = 0;
	}
	if ((*pager->policy || *pager->prefetch) &&
	    monotonic_ns() >= pager->next_start_ns)
		start(pager, cgroup, interval_ns);
}
