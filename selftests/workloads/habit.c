// SPDX-License-Identifier: GPL-2.0
/* Habits of services that mislead a sizing tool, each beside a busy 8 MiB heap. */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "compute.h"

#define PAGE 4096UL
#define MIB (1UL << 20)
#define HEAP_BYTES (8 * MIB)
#define SHARED_BYTES (8 * MIB)
#define FILE_TOUCHES 256
#define DENTRY_BYTES 192
#define SPARSE_STRIDE (64 * PAGE)
#define FAULT_AROUND_BYTES (16 * PAGE)
#ifndef RWF_DONTCACHE
#define RWF_DONTCACHE 0x80
#endif

static size_t bytes;
static const char *argument = ".";
static char *area;
static int file;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void write_every(char *memory, size_t length, size_t stride)
{
	for (size_t offset = 0; offset < length; offset += stride)
		memory[offset] = 1;
}

static char *allocate(size_t length, int advice)
{
	char *memory = mmap(NULL, length, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(1, "cannot map %zu bytes", length);
	madvise(memory, length, advice);
	return memory;
}

static char *fill(size_t length, int advice)
{
	char *memory = allocate(length, advice);

	write_every(memory, length, PAGE);
	return memory;
}

static void hold(void)
{
	area = fill(bytes, MADV_NOHUGEPAGE);
}

static void hold_huge(void)
{
	area = fill(bytes, MADV_HUGEPAGE);
}

static void spike(void)
{
	munmap(fill(bytes, MADV_NOHUGEPAGE), bytes);
}

static void free_lazily(void)
{
	area = allocate(bytes, MADV_NOHUGEPAGE);
	for (size_t offset = 0; offset < bytes; offset += MIB) {
		write_every(area + offset, MIB, PAGE);
		madvise(area + offset, MIB, MADV_FREE);
	}
}

static void free_and_take_back(void)
{
	free_lazily();
	write_every(area, bytes, PAGE);
}

static void miss_names(void)
{
	int directory = open(argument, O_PATH | O_DIRECTORY);
	char name[32];

	for (size_t i = 0; i < bytes / DENTRY_BYTES; i++) {
		snprintf(name, sizeof(name), "absent%zu", i);
		if (!faccessat(directory, name, F_OK, 0))
			errx(1, "%s exists", name);
	}
}

static void open_file(void)
{
	file = open(argument, O_RDONLY);
	if (file < 0)
		err(1, "cannot open %s", argument);
}

static void touch_tail(double seconds)
{
	static double touched;

	for (double rate = atof(argument); touched < seconds * rate; touched++)
		area[random() % (bytes / PAGE) * PAGE]++;
}

static void touch_sparsely(double seconds)
{
	write_every(area, bytes, SPARSE_STRIDE);
}

static void run_child(double seconds)
{
	static double last;
	int status;

	if (seconds < last + 1.5)
		return;
	last = seconds;
	if (!fork())
		_exit(!fill(bytes, MADV_HUGEPAGE));
	if (wait(&status) < 0 || status)
		errx(1, "the child has failed");
}

static void read_on(int flags, bool drop)
{
	static char buffer[MIB / 4];
	struct iovec vector = { buffer, sizeof(buffer) };
	static off_t offset;

	if (preadv2(file, &vector, 1, offset, flags) < 0)
		err(1, "cannot read %s", argument);
	if (drop)
		posix_fadvise(file, offset, sizeof(buffer),
			      POSIX_FADV_DONTNEED);
	offset = (offset + sizeof(buffer)) % bytes;
}

static void read_and_drop(double seconds)
{
	read_on(0, true);
}

static void read_uncached(double seconds)
{
	read_on(RWF_DONTCACHE, false);
}

static void map_file(void)
{
	open_file();
	area = mmap(NULL, bytes, PROT_READ, MAP_SHARED, file, 0);
	if (area == MAP_FAILED)
		err(1, "cannot map %s", argument);
	/* Or else khugepaged may copy the pages, and charge this cgroup for them. */
	madvise(area, bytes, MADV_NOHUGEPAGE);
}

/* One page in each stretch that a fault maps. */
static void map_sparsely(void)
{
	long sum = 0;

	map_file();
	for (size_t offset = 0; offset < bytes; offset += FAULT_AROUND_BYTES)
		sum += area[offset];
	printf("%ld\n", sum);
}

static void touch_file(double seconds)
{
	for (int i = 0; i < FILE_TOUCHES; i++)
		(void)((volatile char *)area)[random() % bytes];
}

static void read_file(double seconds)
{
	char byte;

	for (int i = 0; i < FILE_TOUCHES; i++)
		if (pread(file, &byte, 1, (off_t)(random() % bytes)) != 1)
			err(1, "cannot read %s", argument);
}

/* Each has a MiB at the same address, and uses an eighth of it. All use the parent's. */
static void fork_workers(void)
{
	const volatile char *shared = fill(SHARED_BYTES, MADV_NOHUGEPAGE);

	for (size_t i = 0; i < bytes / MIB; i++) {
		if (fork())
			continue;
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		for (area = fill(MIB, MADV_NOHUGEPAGE); !sleep(1);) {
			write_every(area, MIB / 8, PAGE);
			for (size_t at = 0; at < SHARED_BYTES; at += 8 * PAGE)
				(void)shared[at + i % 8 * PAGE];
		}
	}
}

static void touch_densely(double seconds)
{
	write_every(area, bytes, PAGE);
}

static const struct habit {
	const char *name;
	void (*start)(void);
	void (*step)(double seconds);
} habits[] = { { "idle", hold, NULL },
	       { "tail", hold, touch_tail },
	       { "spike", spike, NULL },
	       { "children", NULL, run_child },
	       { "dentries", miss_names, NULL },
	       { "lazy", free_lazily, NULL },
	       { "relapse", free_and_take_back, NULL },
	       { "sparse", hold_huge, touch_sparsely },
	       { "dense", hold_huge, touch_densely },
	       { "workers", fork_workers, NULL },
	       { "mapped", map_file, touch_file },
	       { "reread", open_file, read_file },
	       { "drop", open_file, read_and_drop },
	       { "uncached", open_file, read_uncached },
	       { "around", map_sparsely, NULL },
	       {} };

int main(int argc, char **argv)
{
	const struct habit *habit = habits;
	char *heap;

	while (argc > 3 && habit->name && strcmp(habit->name, argv[1]) != 0)
		habit++;
	if (argc < 4 || !habit->name)
		errx(2,
		     "usage: habit idle|spike|children|lazy|relapse|sparse|dense|workers MIB SECONDS\n"
		     "   or: habit mapped|reread MIB SECONDS PATH\n"
		     "   or: habit tail MIB SECONDS TOUCHES_PER_SECOND\n"
		     "   or: habit dentries|drop|uncached|around MIB SECONDS PATH\n"
		     "With NAP=N it sleeps for N microseconds after each 1024 touches of the heap,\n"
		     "and with WORK=N it does N multiplications there.");
	bytes = strtoul(argv[2], NULL, 10) * MIB;
	argument = argc > 4 ? argv[4] : argument;
	heap = fill(HEAP_BYTES, MADV_NOHUGEPAGE);
	if (habit->start)
		habit->start();
	puts("started");
	fflush(stdout);

	for (double start = now(); now() < start + atof(argv[3]);) {
		for (int i = 0; i < 1024; i++)
			heap[random() % HEAP_BYTES]++;
		if (habit->step)
			habit->step(now() - start);
		if (getenv("WORK"))
			compute(bytes, atoi(getenv("WORK")));
		if (getenv("NAP"))
			usleep(atoi(getenv("NAP")));
	}
	return 0;
}
