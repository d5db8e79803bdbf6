// SPDX-License-Identifier: GPL-2.0
#include "advisor.h"

#include <errno.h>
#include <error.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include "hint_wire.h"

#define MAX_PROCESSES 64
#define MAX_RANGES 256
/* The kernel cuts one call short at 2 GiB. */
#define MAX_RANGE_BYTES (1ULL << 30)

/* Bits of /proc/PID/pagemap. */
#define PAGE_PRESENT (1ULL << 63)
#define PAGE_EXCLUSIVE (1ULL << 56)

struct range {
	u32 pid;
	u64 start, end;
};

/* @pidfd is -1 for a process that is gone, or is outside the cgroup. */
struct process {
	u32 pid;
	int pidfd;
};

struct advisor {
	const struct pathmm_cgroup *cgroup;
	enum advice advice;
	struct process processes[MAX_PROCESSES];
	struct range *ranges;
	size_t nr_processes, nr_ranges, range_capacity;
	/* A bit for each of the last pages looked at: others map it too. */
	u32 shared;
	bool warned;
};

struct advisor *advisor_create(const struct pathmm_cgroup *cgroup,
			       enum advice advice)
{
	struct advisor *advisor = must_alloc(1, sizeof(*advisor));

	advisor->cgroup = cgroup;
	advisor->advice = advice;
	return advisor;
}

void advisor_expire(struct advisor *advisor)
{
	while (advisor->nr_processes) {
		int pidfd = advisor->processes[--advisor->nr_processes].pidfd;

		if (pidfd >= 0)
			close(pidfd);
	}
}

void advisor_destroy(struct advisor *advisor)
{
	advisor_expire(advisor);
	free(advisor->ranges);
	free(advisor);
}

static int pidfd_for(struct advisor *advisor, u32 pid)
{
	int pidfd;

	for (size_t i = 0; i < advisor->nr_processes; i++)
		if (advisor->processes[i].pid == pid)
			return advisor->processes[i].pidfd;
	if (advisor->nr_processes == MAX_PROCESSES)
		advisor_expire(advisor);
	/* Opened first: if the number is reused later, the pidfd is dead. */
	pidfd = (int)syscall(SYS_pidfd_open, pid, 0);
	if (pidfd >= 0 &&
	    !libpathmm_cgroup_holds(advisor->cgroup, (pid_t)pid)) {
		close(pidfd);
		pidfd = -1;
	}
	advisor->processes[advisor->nr_processes++] =
		(struct process){ pid, pidfd };
	return pidfd;
}

void advisor_add(struct advisor *advisor, u32 pid, u64 address, u64 bytes)
{
	RESERVE(advisor->ranges, advisor->range_capacity,
		advisor->nr_ranges + 1);
	advisor->ranges[advisor->nr_ranges++] =
		(struct range){ pid, address, address + bytes };
}

/* The kernel passes over a shared page, and does not say so. */
static void look_for_sharing(struct advisor *advisor, u32 pid,
			     const struct iovec *range)
{
	char *path = must_format("/proc/%u/pagemap", pid);
	u64 page = (uintptr_t)range->iov_base / getpagesize(), entry;
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	free(path);
	if (fd < 0)
		return;
	if (pread(fd, &entry, sizeof(entry), (off_t)(page * sizeof(entry))) >
		    0 &&
	    entry & PAGE_PRESENT)
		advisor->shared =
			advisor->shared * 2 + !(entry & PAGE_EXCLUSIVE);
	close(fd);
}

bool advisor_is_thwarted(const struct advisor *advisor)
{
	return pmm_popcount(advisor->shared) > 16;
}

static void advise(struct advisor *advisor, u32 pid, const struct iovec *ranges,
		   size_t count)
{
	int advice = advisor->advice == ADVICE_PAGE_OUT ? MADV_PAGEOUT :
							  MADV_WILLNEED;
	int pidfd = pidfd_for(advisor, pid);

	if (pidfd >= 0 && advice == MADV_PAGEOUT)
		look_for_sharing(advisor, pid, &ranges[count / 2]);
	/* The kernel stops at a range that is locked or has a hole: skip it. */
	for (size_t i = 0; pidfd >= 0 && i < count; i++) {
		ssize_t done = syscall(SYS_process_madvise, pidfd, ranges + i,
				       count - i, advice, 0);

		if (done < 0 && (errno == EPERM || errno == EACCES)) {
			if (!advisor->warned)
				error(0, errno,
				      "warning: process %u takes no advice; the pager needs CAP_SYS_PTRACE over it",
				      pid);
			advisor->warned = true;
			return;
		}
		if (done < 0 && errno == ESRCH)
			return;
		while (i < count && done >= (ssize_t)ranges[i].iov_len)
			done -= (ssize_t)ranges[i++].iov_len;
	}
}

static int compare_ranges(const void *left, const void *right)
{
	const struct range *a = left, *b = right;

	return order_of(a->pid, b->pid) ?: order_of(a->start, b->start);
}

void advisor_flush(struct advisor *advisor)
{
	const struct range *ranges = advisor->ranges;
	struct iovec batch[MAX_RANGES];
	size_t count = 0;

	/* Reads are wanted in the order given. Writes are best in a row. */
	if (advisor->advice == ADVICE_PAGE_OUT && advisor->nr_ranges)
		qsort(advisor->ranges, advisor->nr_ranges, sizeof(*ranges),
		      compare_ranges);
	for (size_t i = 0; i < advisor->nr_ranges; i++) {
		u64 bytes = ranges[i].end - ranges[i].start;

		if (count && ranges[i - 1].end == ranges[i].start &&
		    batch[count - 1].iov_len < MAX_RANGE_BYTES)
			batch[count - 1].iov_len += bytes;
		else
			batch[count++] = (struct iovec){
				(void *)(uintptr_t)ranges[i].start, bytes
			};
		if (count == MAX_RANGES || i + 1 == advisor->nr_ranges ||
		    ranges[i + 1].pid != ranges[i].pid) {
			advise(advisor, ranges[i].pid, batch, count);
			count = 0;
		}
	}
	advisor->nr_ranges = 0;
}

bool advisor_check(struct problem *problem)
{
	struct __user_cap_header_struct header = {
		.version = _LINUX_CAPABILITY_VERSION_3
	};
	struct __user_cap_data_struct held[_LINUX_CAPABILITY_U32S_3] = { 0 };

	if (!syscall(SYS_capget, &header, held) &&
	    held[0].effective & CAP_TO_MASK(CAP_SYS_NICE))
		return true;
	return problem_set(
		problem,
		"paging for other processes needs CAP_SYS_NICE; run it as root");
}
