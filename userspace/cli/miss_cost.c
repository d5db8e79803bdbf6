// SPDX-License-Identifier: GPL-2.0
/*
 * Times real misses. A child cycles through twice the memory that its cgroup
 * allows, in scattered order. So the time covers evicting a page as well as
 * reading one, as it will for a workload under a limit, and no readahead helps.
 */
#include <fcntl.h>
#include <linux/magic.h>
#include <math.h>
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
/* Where the cost of a miss is given, that of an eviction follows from it. */
#define MISS_IN_SWAP_OUTS 4
#define MISS_IN_DROPS 32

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

struct timing {
	double miss_ns;
	double evict_ns;
};

static double pages_held(const struct pathmm_cgroup *cgroup)
{
	uint64_t bytes = 0;

	pathmm_cgroup_read_u64(cgroup, "memory.current", &bytes);
	return (double)bytes / getpagesize();
}

/* Sets the limit, and returns the time for each page that it evicts. */
static double time_evictions(const struct pathmm_cgroup *cgroup)
{
	double pages = pages_held(cgroup), took_ns;
	uint64_t began = monotonic_ns();

	/* Not memory.max: a slow device must not summon the OOM killer. */
	if (pathmm_cgroup_write(cgroup, "memory.high", LIMIT))
		return 0;
	took_ns = (double)(monotonic_ns() - began);
	return took_ns / fmax(pages - pages_held(cgroup), 1);
}

/* A page at a time, and without mapping it, as a command reads a small file. */
static void cache_file(int fd)
{
	char byte;

	posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM);
	for (off_t at = 0; at < BUFFER_BYTES; at += getpagesize())
		if (pread(fd, &byte, 1, at) != 1)
			return;
}

/* In the child. @fd is a file to fill, or -1 for swap. */
static struct timing probe(const struct pathmm_cgroup *cgroup, int fd)
{
	struct timing timing = {};
	char *buffer;

	if (!transient_enter(cgroup))
		return timing;
	buffer = fd < 0 ? map_anonymous() : map_file(fd);
	if (!buffer)
		return timing;
	if (fd >= 0)
		cache_file(fd);
	timing.evict_ns = time_evictions(cgroup);
	if (timing.evict_ns > 0)
		timing.miss_ns = time_misses(buffer, fd < 0);
	return timing;
}

static struct timing measure(const struct pathmm_cgroup *parent, int fd)
{
	struct timing *result = mmap(NULL, sizeof(*result),
				     PROT_READ | PROT_WRITE,
				     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct pathmm_cgroup cgroup;
	struct timing timing = {};

	if (result == MAP_FAILED)
		return timing;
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
	timing = *result;
	munmap(result, sizeof(*result));
	return timing;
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
	struct timing file = {}, anon = {};
	int fd = -1;

	for (size_t i = 0; fd < 0 && i < ARRAY_SIZE(dirs); i++)
		fd = open_scratch(dirs[i]);
	if (fd >= 0) {
		file = measure(parent, fd);
		close(fd);
	}
	if (can_swap)
		anon = measure(parent, -1);
	if (anon.miss_ns <= 0)
		anon = file;
	if (file.miss_ns <= 0)
		file = anon;
	return (struct miss_cost){ .anon_ns = anon.miss_ns,
				   .file_ns = file.miss_ns,
				   .measured = true,
				   .anon_evict_ns = anon.evict_ns,
				   .file_evict_ns = file.evict_ns };
}

struct miss_cost miss_cost_given(double miss_ns)
{
	return (struct miss_cost){ .anon_ns = miss_ns,
				   .file_ns = miss_ns,
				   .anon_evict_ns = miss_ns / MISS_IN_SWAP_OUTS,
				   .file_evict_ns = miss_ns / MISS_IN_DROPS };
}
