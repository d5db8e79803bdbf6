// SPDX-License-Identifier: GPL-2.0
/* The record source that samples a cgroup's limit, usage and floor. */
#include "base/clock.h"
#include "recorder.h"

#define INTERVAL_NS 250000000ULL

struct usage_source {
	struct recorder *recorder;
	struct pathmm_cgroup cgroup;
	u64 sampled_ns;
};

static u64 number_in(const struct pathmm_cgroup *cgroup, const char *file)
{
	uint64_t value;

	return pathmm_cgroup_read_u64(cgroup, file, &value) ? 0 : value;
}

static struct pathmm_stat *stat_in(const struct pathmm_cgroup *cgroup,
				   const char *file)
{
	char *path = must_format("%s/%s", cgroup->dir, file);
	struct pathmm_stat *stat;
	int status = pathmm_stat_load(path, &stat);

	free(path);
	return status ? NULL : stat;
}

static u64 value_of(const struct pathmm_stat *stat, const char *key)
{
	return stat ? pathmm_stat_u64(stat, key) : 0;
}

static void take_sample(const struct usage_source *source)
{
	const struct pathmm_cgroup *cgroup = &source->cgroup;
	struct trace_event event = { .type = TRACE_USAGE,
				     .cgroup = cgroup->id };
	struct pathmm_stat *module, *memory, *cpu;

	if (pathmm_stat_read(cgroup, &module))
		return;
	memory = stat_in(cgroup, "memory.stat");
	cpu = stat_in(cgroup, "cpu.stat");
	event.usage = (struct trace_usage){
		.current_bytes = number_in(cgroup, "memory.current"),
		.limit_bytes = pathmm_cgroup_limit(cgroup),
		.swap_bytes = number_in(cgroup, "memory.swap.current"),
		.floor_bytes = value_of(module, "floor_bytes"),
		.uncovered_bytes = value_of(module, "uncovered_bytes"),
		.unseen_bytes = value_of(module, "unseen_bytes"),
		.cpu_ns = value_of(cpu, "usage_usec") * 1000,
		.major_faults = value_of(memory, "pgmajfault"),
		.refaults = value_of(memory, "workingset_refault_anon") +
			    value_of(memory, "workingset_refault_file"),
	};
	recorder_write(source->recorder, &event);
	pathmm_stat_free(module);
	pathmm_stat_free(memory);
	pathmm_stat_free(cpu);
}

static void *usage_start(struct recorder *recorder,
			 const struct pathmm_cgroup *cgroup, int *fd)
{
	struct usage_source *source = must_alloc(1, sizeof(*source));

	source->recorder = recorder;
	source->cgroup = *cgroup;
	return source;
}

static void usage_drain(void *state)
{
	struct usage_source *source = state;

	if (monotonic_ns() - source->sampled_ns < INTERVAL_NS)
		return;
	source->sampled_ns = monotonic_ns();
	take_sample(source);
}

static void usage_stop(void *state)
{
	take_sample(state);
	free(state);
}

DEFINE_RECORD_SOURCE(usage, .start = usage_start, .drain = usage_drain,
		     .stop = usage_stop);
