// SPDX-License-Identifier: GPL-2.0
/*
 * Times real misses. A child cycles through twice the memory that its cgroup
 * allows, in scattered order. So the time covers evicting a page as well as
 * reading one, as it will for a workload under a limit, and no readahead helps.
 */
#include <fcntl.h>
#include <linux/magic.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/vfs.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "miss_cost.h"
#include "transient.h"

#define LIMIT "6M"
#define BUFFER_BYTES (12 << 20)
/* A prime, so that the walk visits every page. */
#define STRIDE 1237
/* Longer than a batch of reclaim, so that each pays for its evictions. */
#define BATCH_TOUCHES 128
#define MAX_BATCHES 31
#define MEASURE_NS (500 * NS_PER_MS)
#define GIVE_UP_S 20

/* Half of each 4 KiB is noise, so that zram has typical work to do. */
static void fill(long *words, size_t bytes)
{
	for (size_t i = 0; i < bytes / sizeof(*words); i++)
		words[i] = i & 256 ? 0 : mrand48();
}

static char *map_anonymous(void)
{
	void *buffer = mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (buffer == MAP_FAILED)
		return NULL;
	madvise(buffer, BUFFER_BYTES, MADV_NOHUGEPAGE);
	fill(buffer, BUFFER_BYTES);
	return buffer;
}

static char *map_file(int fd)
{
	static long chunk[(64 << 10) / sizeof(long)];
	void *buffer;

	fill(chunk, sizeof(chunk));
	for (size_t done = 0; done < BUFFER_BYTES; done += sizeof(chunk))
		if (write(fd, chunk, sizeof(chunk)) != sizeof(chunk))
			return NULL;
	if (fdatasync(fd) || posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED))
		return NULL;
	buffer = mmap(NULL, BUFFER_BYTES, PROT_READ, MAP_SHARED, fd, 0);
	if (buffer == MAP_FAILED)
		return NULL;
	madvise(buffer, BUFFER_BYTES, MADV_RANDOM);
	return buffer;
}

static long major_faults(void)
{
	struct rusage usage;

	getrusage(RUSAGE_SELF, &usage);
	return usage.ru_majflt;
}

static int compare_doubles(const void *a, const void *b)
{
	double x = *(const double *)a, y = *(const double *)b;

	return (x > y) - (x < y);
}

/* The median over batches, which a stall of the machine does not move. */
static double time_misses(volatile char *buffer, bool writable)
{
	size_t page_bytes = getpagesize(), pages = BUFFER_BYTES / page_bytes;
	uint64_t end = monotonic_ns() + MEASURE_NS;
	double costs[MAX_BATCHES];
	size_t count = 0, page = 0;

	while (count < MAX_BATCHES && monotonic_ns() < end) {
		long faults = major_faults();
		uint64_t began = monotonic_ns();

		for (int i = 0; i < BATCH_TOUCHES; i++) {
			char value = buffer[page * page_bytes];

			/* Half of the evicted pages need writing. */
			if (writable && i % 2)
				buffer[page * page_bytes] = (char)~value;
			page = (page + STRIDE) % pages;
		}
		faults = major_faults() - faults;
		if (faults >= BATCH_TOUCHES / 8)
			costs[count++] = (double)(monotonic_ns() - began) /
					 (double)faults;
	}
	qsort(costs, count, sizeof(costs[0]), compare_doubles);
	return count ? costs[count / 2] : 0;
}

/* In the child. @fd is a file to fill, or -1 for swap. */
static double probe(const struct pathmm_cgroup *cgroup, int fd)
{
	char *buffer;

	if (!transient_enter(cgroup))
		return 0;
	buffer = fd < 0 ? map_anonymous() : map_file(fd);
	/* Not memory.max: a slow device must not summon the OOM killer. */
	if (!buffer || pathmm_cgroup_write(cgroup, "memory.high", LIMIT))
		return 0;
	return time_misses(buffer, fd < 0);
}

static double measure(const struct pathmm_cgroup *parent, int fd)
{
	double *result = mmap(NULL, sizeof(*result), PROT_READ | PROT_WRITE,
			      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct pathmm_cgroup cgroup;
	double cost_ns;

	if (result == MAP_FAILED)
		return 0;
	if (transient_create(parent, "probe", &cgroup)) {
		pid_t child = fork();

		if (!child) {
			sigset_t none;

			sigemptyset(&none);
			sigprocmask(SIG_SETMASK, &none, NULL);
			alarm(GIVE_UP_S);
			*result = probe(&cgroup, fd);
			_exit(0);
		}
		if (child > 0)
			waitpid(child, NULL, 0);
		transient_remove(&cgroup);
	}
	cost_ns = *result;
	munmap(result, sizeof(*result));
	return cost_ns;
}

/* A nameless file on a disk, or -1. */
static int open_scratch(const char *dir)
{
	struct statfs fs;

	if (!dir || statfs(dir, &fs) || fs.f_type == TMPFS_MAGIC ||
	    fs.f_type == RAMFS_MAGIC)
		return -1;
	return open(dir, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
}

struct miss_cost miss_cost_measure(const struct pathmm_cgroup *parent,
				   bool can_swap, const char *scratch_dir)
{
	const char *const dirs[] = { scratch_dir, ".", "/var/tmp" };
	struct miss_cost cost = { .measured = true };
	int fd = -1;

	for (size_t i = 0; fd < 0 && i < ARRAY_SIZE(dirs); i++)
		fd = open_scratch(dirs[i]);
	if (fd >= 0) {
		cost.file_ns = measure(parent, fd);
		close(fd);
	}
	if (can_swap)
		cost.anon_ns = measure(parent, -1);
	if (cost.anon_ns <= 0)
		cost.anon_ns = cost.file_ns;
	if (cost.file_ns <= 0)
		cost.file_ns = cost.anon_ns;
	return cost;
}
