// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: mkhistory FILE END NAME HOURS [KEY=VALUE...]
 *
 * Stores a made-up service that was watched for HOURS until END, in seconds since
 * 1970. The keys are hot, tail, rate, anon, peak, high, max, swap and squeezed, as
 * in struct made_up, and job: so many MiB more for one reading in each "every" hours.
 */
#include <error.h>
#include <string.h>

#include "history/store.h"
#include "made_up.h"

#define STEP_NS (10 * HISTORY_MINUTE_NS)

static uint64_t value_of(char **words, const char *key)
{
	size_t length = strlen(key);

	for (; *words; words++)
		if (!strncmp(*words, key, length) && (*words)[length] == '=')
			return strtoull(*words + length + 1, NULL, 10);
	return 0;
}

static void live(struct history *history, uint64_t end_ns, uint64_t length_ns,
		 char **keys)
{
	uint64_t every_ns = value_of(keys, "every") * HISTORY_HOUR_NS;
	struct made_up service = {
		.hot_mib = value_of(keys, "hot"),
		.tail_mib = value_of(keys, "tail"),
		.tail_rate = (double)value_of(keys, "rate"),
		.anon_mib = value_of(keys, "anon"),
		.peak_mib = value_of(keys, "peak"),
		.high_mib = value_of(keys, "high"),
		.max_mib = value_of(keys, "max"),
		.swap = value_of(keys, "swap"),
		.squeezed = value_of(keys, "squeezed"),
	};

	for (uint64_t ns = STEP_NS; ns <= length_ns; ns += STEP_NS) {
		struct made_up now = service;

		if (every_ns && ns % every_ns == 0)
			now.hot_mib += value_of(keys, "job");
		else
			now.span_ns = min_u64(ns, HISTORY_DAY_NS);
		made_up_add(history, end_ns - length_ns + ns, STEP_NS, &now);
	}
}

static void tell(const char *text)
{
	error(0, 0, "%s", text);
}

int main(int argc, char **argv)
{
	struct history history = {};
	struct history_store *store;
	struct problem problem;

	if (argc < 5)
		error(2, 0, "usage: FILE END NAME HOURS [KEY=VALUE...]");
	live(&history, strtoull(argv[2], NULL, 10) * NS_PER_S,
	     (uint64_t)(strtod(argv[4], NULL) * HISTORY_HOUR_NS), argv + 5);
	store = history_store_open(argv[1], tell, &problem);
	if (!store || !history_store_append(store, argv[3], &history, &problem))
		error(1, 0, "%s", problem.text);
	history_store_close(store);
	return 0;
}
