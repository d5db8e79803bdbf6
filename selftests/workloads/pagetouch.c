// SPDX-License-Identifier: GPL-2.0
/* Touches pages in patterns whose miss ratio curves have a closed form. */
#include <argp.h>
#include <err.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/sendfile.h>
#include <time.h>
#include <unistd.h>

#include "compute.h"

#define PAGE 4096UL
#define HUGE_PAGE (2UL << 20)
#define BATCH 64
#define LOG_INTERVAL 0.05
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

enum pattern {
	LOOP,
	UNIFORM,
	HOTCOLD,
	ZIPF,
	SHUFFLE
};
enum memory {
	ANON,
	SHARED,
	MMAP,
	READ,
	WRITE,
	SENDFILE
};

static const char *const patterns[] = { "loop", "uniform", "hotcold",
					"zipf", "shuffle", NULL };
static const char *const memories[] = { "anon",	 "shared",   "mmap", "read",
					"write", "sendfile", NULL };

struct phase {
	enum pattern pattern;
	uint64_t pages;
};

static struct {
	struct phase phases[2];
	enum memory memory;
	const char *file, *log;
	double hot, hot_share, rate, seconds;
	uint64_t idle, sparse, work, threads, processes, touches;
	bool write, huge, release, lock;
} config = { .phases = { { UNIFORM, 16384 }, { UNIFORM, 0 } },
	     .hot = 0.125,
	     .hot_share = 0.8,
	     .work = 3000,
	     .threads = 1,
	     .processes = 1 };

/* Shared by all threads and processes. */
static struct {
	uint64_t touches;
	int phase;
	bool stop;
} * common;

static char *area;
static int file = -1, sink = -1;

static const struct argp_option options[] = {
	{ "size", 's', "SIZE", 0, "Footprint (64M)", 0 },
	{ "pattern", 'p', "NAME", 0,
	  "loop, uniform (the default), hotcold, zipf, or shuffle: a loop in a scattered order",
	  0 },
	{ "hot", 'h', "SHARE", 0, "hotcold: the hot part of it (0.125)", 0 },
	{ "hot-share", 'H', "SHARE", 0, "Its share of the touches (0.8)", 0 },
	{ "then-size", 'S', "SIZE", 0,
	  "Footprint after SIGUSR1, until the next", 0 },
	{ "then-pattern", 'P', "NAME", 0, "Pattern meanwhile (uniform)", 0 },
	{ "release", 'R', NULL, 0, "Unmap or truncate the rest then", 0 },
	{ "memory", 'm', "KIND", 0,
	  "anon (the default), shared; or a file by mmap, read, write or sendfile",
	  0 },
	{ "file", 'f', "PATH", 0, "That file; filled if it is too short", 0 },
	{ "write", 'w', NULL, 0, "Dirty each mapped page that is touched", 0 },
	{ "huge", 'g', NULL, 0, "Ask for huge pages, instead of refusing them",
	  0 },
	{ "lock", 'L', NULL, 0, "Lock the idle memory", 0 },
	{ "idle", 'i', "SIZE", 0, "Also fill memory and leave it alone", 0 },
	{ "sparse", 'z', "SIZE", 0, "Lie amid so much untouched mapping", 0 },
	{ "work", 'k', "N", 0,
	  "Multiplications for each touch ($PAGETOUCH_WORK, or 3000)", 0 },
	{ "rate", 'r', "N", 0, "At most N touches a second, in all", 0 },
	{ "threads", 't', "N", 0, "Threads in each process", 0 },
	{ "processes", 'n', "N", 0, "Processes, forked after the filling", 0 },
	{ "seconds", 'd', "N", 0, "Stop then, not only at a signal", 0 },
	{ "touches", 'c', "N", 0, "Stop after so many", 0 },
	{ "log", 'l', "PATH", 0,
	  "After the filling, append CLOCK_MONOTONIC in seconds and the touches so far, 20 times a second",
	  0 },
	{}
};

static int lookup(const char *const *names, const char *name)
{
	for (int i = 0; names[i]; i++)
		if (!strcmp(names[i], name))
			return i;
	errx(2, "unknown name \"%s\"; see --help", name);
}

static double amount(const char *text)
{
	static const char units[] = "KMGT";
	char *end;
	double value = strtod(text, &end);
	const char *unit = *end ? strchr(units, *end) : NULL;

	if (end == text || !(value >= 0) || (*end && (!unit || end[1])))
		errx(2, "\"%s\" is no number or size; see --help", text);
	return unit ? ldexp(value, 10 * (unit - units + 1)) : value;
}

static error_t parse_number(int key, const char *text)
{
	const struct {
		int key;
		uint64_t *whole;
		double *real;
		double unit;
	} numbers[] = {
		{ 's', &config.phases[0].pages, NULL, PAGE },
		{ 'S', &config.phases[1].pages, NULL, PAGE },
		{ 'i', &config.idle, NULL, 1 },
		{ 'z', &config.sparse, NULL, 1 },
		{ 'k', &config.work, NULL, 1 },
		{ 't', &config.threads, NULL, 1 },
		{ 'n', &config.processes, NULL, 1 },
		{ 'c', &config.touches, NULL, 1 },
		{ 'h', NULL, &config.hot, 1 },
		{ 'H', NULL, &config.hot_share, 1 },
		{ 'r', NULL, &config.rate, 1 },
		{ 'd', NULL, &config.seconds, 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		if (numbers[i].key != key)
			continue;
		if (numbers[i].real)
			*numbers[i].real = amount(text);
		else
			*numbers[i].whole = amount(text) / numbers[i].unit;
		return 0;
	}
	return ARGP_ERR_UNKNOWN;
}

static error_t parse_option(int key, char *text, struct argp_state *state)
{
	if (key == 'p' || key == 'P')
		config.phases[key == 'P'].pattern = lookup(patterns, text);
	else if (key == 'm')
		config.memory = lookup(memories, text);
	else if (key == 'f')
		config.file = text;
	else if (key == 'l')
		config.log = text;
	else if (key == 'w')
		config.write = true;
	else if (key == 'g')
		config.huge = true;
	else if (key == 'R')
		config.release = true;
	else if (key == 'L')
		config.lock = true;
	else
		return parse_number(key, text);
	return 0;
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static uint64_t random_below(uint64_t *seed, uint64_t limit)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*seed >> 32) * limit >> 32;
}

/* A prime step visits every page once before any twice. */
static uint64_t scatter(uint64_t position, uint64_t pages)
{
	return position % pages * 2654435761ULL % pages;
}

static uint64_t choose(const struct phase *phase, uint64_t *seed, uint64_t step)
{
	uint64_t hot = phase->pages * config.hot;

	switch (phase->pattern) {
	case LOOP:
		return step % phase->pages;
	case SHUFFLE:
		return scatter(step, phase->pages);
	case HOTCOLD:
		if (random_below(seed, 1 << 20) < config.hot_share * (1 << 20))
			return random_below(seed, hot);
		return hot + random_below(seed, phase->pages - hot);
	case ZIPF:
		return scatter(pow(phase->pages + 1,
				   random_below(seed, 1 << 30) / 0x1p30) -
				       1,
			       phase->pages);
	default:
		return random_below(seed, phase->pages);
	}
}

/* Each page begins with its own number, so that lost data is noticed. */
static void touch(uint64_t page)
{
	off_t offset = page * PAGE;
	uint64_t found = page;
	ssize_t moved = sizeof(found);

	if (config.memory == READ) {
		moved = pread(file, &found, sizeof(found), offset);
	} else if (config.memory == WRITE) {
		moved = pwrite(file, &found, sizeof(found), offset);
	} else if (config.memory == SENDFILE) {
		moved = sendfile(sink, file, &offset, sizeof(found));
	} else {
		uint64_t *words = (uint64_t *)(area + offset);

		found = __atomic_load_n(words, __ATOMIC_RELAXED);
		if (config.write)
			words[1]++;
	}
	if (moved != sizeof(found) || found != page)
		errx(1, "page %lu has lost its data", page);
}

static void pace(double *due)
{
	double time = now();

	/* No catching up in a burst after a stall. */
	*due = fmax(*due + BATCH * config.threads * config.processes /
				    config.rate,
		    time - 0.002);
	if (*due > time)
		usleep((*due - time) * 1e6);
}

static void release_rest(void)
{
	uint64_t kept = config.phases[1].pages * PAGE;

	if (file >= 0 ?
		    ftruncate(file, kept) :
		    munmap(area + kept, config.phases[0].pages * PAGE - kept))
		err(1, "cannot release memory");
	config.phases[0] = config.phases[1];
	config.release = false;
}

static void *run(void *number)
{
	uint64_t seed = (uintptr_t)number * 7919 + getpid(), step = 0;
	double due = 0;

	while (!__atomic_load_n(&common->stop, __ATOMIC_RELAXED)) {
		int phase = __atomic_load_n(&common->phase, __ATOMIC_RELAXED);
		uint64_t done;

		if (phase && config.release)
			release_rest();
		for (int i = 0; i < BATCH; i++) {
			touch(choose(&config.phases[phase], &seed, step++));
			compute(step, config.work);
		}
		done = __atomic_add_fetch(&common->touches, BATCH,
					  __ATOMIC_RELAXED);
		if (config.touches && done >= config.touches) {
			common->stop = true;
			kill(getpid(), SIGTERM);
		}
		if (config.rate)
			pace(&due);
	}
	return NULL;
}

static char *map_area(uint64_t bytes, int flags)
{
	char *start = mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE,
			   flags | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (start == MAP_FAILED)
		err(1, "cannot map %lu bytes", bytes);
	madvise(start, bytes + HUGE_PAGE,
		config.huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
	return start + (-(uintptr_t)start & (HUGE_PAGE - 1));
}

static void fill_file(uint64_t pages)
{
	static uint64_t block[PAGE / sizeof(uint64_t)];

	file = config.file ? open(config.file, O_RDWR | O_CREAT, 0600) : -1;
	sink = open("/dev/null", O_WRONLY);
	if (file < 0)
		err(1, "cannot open the --file");
	for (*block = lseek(file, 0, SEEK_END) / PAGE; *block < pages; ++*block)
		if (pwrite(file, block, PAGE, *block * PAGE) != PAGE)
			err(1, "cannot fill %s", config.file);
	if (config.memory != MMAP)
		return;
	area = mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED,
		    file, 0);
	if (area == MAP_FAILED)
		err(1, "cannot map %s", config.file);
}

static void fill(void)
{
	uint64_t pages = fmax(config.phases[0].pages, config.phases[1].pages);
	char *idle = map_area(config.idle, MAP_PRIVATE);

	for (uint64_t offset = 0; offset < config.idle; offset += PAGE)
		idle[offset] = 1;
	if (config.lock && mlock(idle, config.idle))
		err(1, "cannot lock memory");
	if (config.memory >= MMAP) {
		fill_file(pages);
		return;
	}
	area = map_area(pages * PAGE + config.sparse,
			config.memory == SHARED ? MAP_SHARED : MAP_PRIVATE);
	area += config.sparse / 2 / HUGE_PAGE * HUGE_PAGE;
	for (uint64_t page = 0; page < pages; page++)
		*(uint64_t *)(area + page * PAGE) = page;
}

static void start_workers(void)
{
	bool child = false;
	pthread_t thread;

	for (uint64_t i = 1; i < config.processes && !child; i++)
		child = !fork();
	for (uintptr_t i = child; i < config.threads; i++)
		if (pthread_create(&thread, NULL, run, (void *)i))
			errx(1, "cannot start a thread");
	if (child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		run(NULL);
		_exit(0);
	}
}

static void supervise(const sigset_t *signals, double start)
{
	const struct timespec interval = { 0, LOG_INTERVAL * 1e9 };
	int log = -1;

	if (config.log) {
		log = open(config.log, O_WRONLY | O_CREAT | O_TRUNC, 0644);
		if (log < 0)
			err(1, "cannot write %s", config.log);
	}
	while (!common->stop &&
	       (!config.seconds || now() - start < config.seconds)) {
		int signal;

		if (log >= 0)
			dprintf(log, "%.4f %lu\n", now(),
				__atomic_load_n(&common->touches,
						__ATOMIC_RELAXED));
		signal = sigtimedwait(signals, NULL, &interval);
		if (signal == SIGUSR1)
			common->phase = !common->phase;
		else if (signal > 0)
			break;
	}
}

int main(int argc, char **argv)
{
	const struct argp argp = {
		.options = options,
		.parser = parse_option,
		.doc = "Touches pages, checks their data, and prints how fast it went.",
	};
	sigset_t signals;
	double start, seconds;

	if (getenv("PAGETOUCH_WORK"))
		parse_number('k', getenv("PAGETOUCH_WORK"));
	argp_parse(&argp, argc, argv, 0, NULL, NULL);
	if (!config.phases[1].pages)
		config.phases[1].pages = config.phases[0].pages;
	if (!config.phases[0].pages || !config.threads || !config.processes)
		errx(2, "give at least one page, thread and process");
	/* Or a thread's stack may add a hot huge page to the closed form. */
	if (!config.huge)
		prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
	common = (void *)map_area(0, MAP_SHARED);
	fill();

	sigemptyset(&signals);
	sigaddset(&signals, SIGUSR1);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	start = now();
	start_workers();
	supervise(&signals, start);
	seconds = now() - start;
	common->stop = true;
	printf("touches %lu seconds %.3f rate %.0f\n", common->touches, seconds,
	       common->touches / seconds);
	return 0;
}
