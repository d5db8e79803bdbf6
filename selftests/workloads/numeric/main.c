// SPDX-License-Identifier: GPL-2.0
/* Small numeric kernels, as live workloads and as sources of traces. */
#include <argp.h>
#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>

#include "numeric.h"

#define MAX_ARRAYS 8
#define ARRAY_SPACING (1UL << 32)
#define MIN_BYTES (64 << 10)
#define RECENT_PAGES 16

static const struct kernel *const kernels[] = { &sor,  &fft,	&lu, &cg,
						&sort, &search, NULL };

static struct {
	const struct kernel *kernel;
	double bytes, rounds, seconds;
	u32 page_shift;
	FILE *log;
} config = { .bytes = 64 << 20 };

static char *arena;
static volatile sig_atomic_t stopping;
static u64 accesses;
bool tracing;

void *new_array(size_t count, size_t size)
{
	static size_t used;
	char *array = arena + used++ * ARRAY_SPACING;

	if (mprotect(array, count * size, PROT_READ | PROT_WRITE))
		err(1, "cannot allocate %zu bytes", count * size);
	return array;
}

/* Like a small TLB, it leaves out a page that is among the last few used. */
void trace_access(const void *address)
{
	static u64 recent[RECENT_PAGES];
	u64 page = (((const char *)address - arena) >> config.page_shift) + 1;
	u64 moving = page;

	accesses++;
	for (int i = 0; i < RECENT_PAGES; i++) {
		u64 displaced = recent[i];

		recent[i] = moving;
		if (displaced == page)
			return;
		moving = displaced;
	}
	printf("%llu\n", page - 1);
}

static double parse_amount(struct argp_state *state, const char *text)
{
	static const char units[] = "KMG";
	char *end;
	double value = strtod(text, &end);
	const char *unit = *end ? strchr(units, *end) : NULL;

	if (!(value > 0) || (*end && (!unit || end[1])))
		argp_error(state, "\"%s\" is no positive number or size", text);
	return unit ? ldexp(value, 10 * (unit - units + 1)) : value;
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
	switch (key) {
	case 's':
		config.bytes = parse_amount(state, arg);
		if (config.bytes < MIN_BYTES || config.bytes >= ARRAY_SPACING)
			argp_error(state, "--size is from 64K to under 4G");
		return 0;
	case 'r':
		config.rounds = parse_amount(state, arg);
		return 0;
	case 'd':
		config.seconds = parse_amount(state, arg);
		return 0;
	case 'l':
		config.log = fopen(arg, "a");
		if (!config.log)
			err(1, "%s", arg);
		setlinebuf(config.log);
		return 0;
	case 't':
		config.page_shift = pmm_log2((u64)parse_amount(state, arg) | 1);
		tracing = true;
		return 0;
	case ARGP_KEY_ARG:
		for (int i = 0; kernels[i]; i++)
			if (!strcmp(kernels[i]->name, arg))
				config.kernel = kernels[i];
		return 0;
	case ARGP_KEY_END:
		if (!config.kernel || state->arg_num != 1)
			argp_error(state, "name one kernel");
		return 0;
	default:
		return ARGP_ERR_UNKNOWN;
	}
}

static const struct argp_option options[] = {
	{ "size", 's', "SIZE", 0, "Footprint (64M); fft takes a power of two",
	  0 },
	{ "rounds", 'r', "N", 0, "Stop after so many, not only at a signal",
	  0 },
	{ "seconds", 'd', "N", 0, "Begin no round after so many", 0 },
	{ "log", 'l', "PATH", 0,
	  "After the filling and each round, append CLOCK_MONOTONIC in seconds and the rounds so far",
	  0 },
	{ "trace", 't', "PAGE_SIZE", 0,
	  "Print the number of each page used, unless it is among the last 16",
	  0 },
	{}
};

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec * 1e-9;
}

static void on_signal(int signal_number)
{
	stopping = true;
}

static bool goes_on(u64 rounds, double began)
{
	if (config.log)
		fprintf(config.log, "%.6f %llu\n", now(), rounds);
	return !rounds ||
	       !(stopping || (config.rounds && rounds >= config.rounds) ||
		 (config.seconds && now() - began >= config.seconds));
}

int main(int argc, char **argv)
{
	static const struct argp argp = {
		.options = options,
		.parser = parse,
		.args_doc = "sor|fft|lu|cg|sort|search",
		.doc = "Runs a numeric kernel, and fails if its result is wrong.",
	};
	double began, seconds;
	u64 rounds = 0;

	argp_parse(&argp, argc, argv, 0, NULL, NULL);
	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
	arena = mmap(NULL, MAX_ARRAYS * ARRAY_SPACING, PROT_NONE,
		     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	if (arena == MAP_FAILED)
		err(1, "mmap");

	config.kernel->start(config.bytes);
	for (began = now(); goes_on(rounds, began); rounds++)
		config.kernel->round();
	seconds = now() - began;
	if (tracing)
		printf("# accesses %llu\n", accesses);
	tracing = false;
	if (!config.kernel->is_right())
		errx(1, "%s: the result is wrong", config.kernel->name);
	printf("# %s verified: %llu rounds in %.3f seconds\n",
	       config.kernel->name, rounds, seconds);
	return 0;
}
