// SPDX-License-Identifier: GPL-2.0
#include "sources.h"

#include <error.h>

#include "base/clock.h"
#include "faults.h"

#define USAGE_INTERVAL_NS (NS_PER_S / 4)
#define MAX_FAULTS_PER_DRAIN 65536

_Static_assert(!((FAULT_MAJOR ^ TRACE_FAULT_MAJOR) |
		 (FAULT_FILE ^ TRACE_FAULT_FILE) |
		 (FAULT_WRITE ^ TRACE_FAULT_WRITE) |
		 (FAULT_SWAP ^ TRACE_FAULT_SWAP)),
	       "kinds are stored as they come");

struct source {
	struct sources *all;
	struct source *next;
	struct pathmm_cgroup cgroup;
	struct listener *listener;
	u64 sampled_ns;
	/* Faults dropped so far, and those of them that the file tells of. */
	u64 dropped, reported;
};

static void emit(const struct source *source, struct trace_event *event)
{
	event->cgroup = source->cgroup.id;
	source->all->emit(source->all->context, event);
}

static u64 number_in(const struct pathmm_cgroup *cgroup, const char *file)
{
	uint64_t value;

	return pathmm_cgroup_read_u64(cgroup, file, &value) ? 0 : value;
}

static void emit_usage(struct source *source)
{
	const struct pathmm_cgroup *cgroup = &source->cgroup;
	struct trace_event event = { .type = TRACE_USAGE };
	struct pathmm_stat *module, *memory = NULL, *cpu = NULL;

	source->sampled_ns = monotonic_ns();
	if (pathmm_stat_read(cgroup, &module))
		return;
	pathmm_cgroup_stat(cgroup, "memory.stat", &memory);
	pathmm_cgroup_stat(cgroup, "cpu.stat", &cpu);
	event.usage = (struct trace_usage){
		.current_bytes = number_in(cgroup, "memory.current"),
		.limit_bytes = pathmm_cgroup_limit(cgroup),
		.swap_bytes = number_in(cgroup, "memory.swap.current"),
		.floor_bytes = pathmm_stat_u64(module, "floor_bytes"),
		.uncovered_bytes = pathmm_stat_u64(module, "uncovered_bytes"),
		.unseen_bytes = pathmm_stat_u64(module, "unseen_bytes"),
		.cpu_ns = pathmm_stat_u64(cpu, "usage_usec") * 1000,
		.major_faults = pathmm_stat_u64(memory, "pgmajfault"),
		.refaults = pathmm_stat_u64(memory, "workingset_refault_anon") +
			    pathmm_stat_u64(memory, "workingset_refault_file"),
	};
	emit(source, &event);
	pathmm_stat_free(module);
	pathmm_stat_free(memory);
	pathmm_stat_free(cpu);
}

static bool emit_hint(void *source, struct trace_event *event,
		      struct problem *refusal)
{
	emit(source, event);
	return true;
}

static void emit_fault(void *sources, const struct fault_event *fault)
{
	struct source *source = ((struct sources *)sources)->first;
	struct trace_event event = {
		.type = TRACE_FAULT,
		.time_ns = fault->time_ns,
		.fault = { fault->pid, fault->tid, fault->address, fault->ip,
			   fault->kind, fault->latency_ns },
	};

	while (source && source->cgroup.id != fault->cgroup)
		source = source->next;
	if (!source)
		return;
	event.fault.lost = source->dropped - source->reported;
	source->reported = source->dropped;
	emit(source, &event);
}

int sources_add(struct sources *sources, const struct pathmm_cgroup *cgroup)
{
	struct source *source = must_alloc(1, sizeof(*source));
	struct hint_handler handler = { .take = emit_hint, .context = source };
	struct problem problem;
	const char *why = NULL;

	*source = (struct source){ sources, sources->first, .cgroup = *cgroup };
	sources->first = source;
	/* One set of programs serves all cgroups. */
	if (!source->next)
		sources->faults = faults_open(emit_fault, sources, &why);
	if (why)
		error(0, 0,
		      "recording without real faults, their latencies and their code addresses: %s",
		      why);
	if (sources->faults)
		faults_watch(sources->faults, cgroup->id, FAULTS_STREAM_ALL);
	source->listener = listener_open(cgroup, handler, &problem);
	if (source->listener)
		return listener_fd(source->listener);
	error(0, 0, "recording without programs' region names and phases: %s",
	      problem.text);
	return -1;
}

void sources_drain(struct sources *sources)
{
	for (struct source *each = sources->first; each; each = each->next) {
		struct fault_totals totals;

		if (each->listener)
			listener_serve(each->listener);
		if (monotonic_ns() - each->sampled_ns >= USAGE_INTERVAL_NS)
			emit_usage(each);
		if (sources->faults &&
		    faults_totals(sources->faults, each->cgroup.id, &totals))
			each->dropped = totals.dropped;
	}
	if (sources->faults)
		faults_drain(sources->faults, MAX_FAULTS_PER_DRAIN);
}

void sources_finish(struct sources *sources)
{
	sources_drain(sources);
	faults_close(sources->faults);
	while (sources->first) {
		struct source *source = sources->first;

		if (source->dropped)
			error(0, 0,
			      "warning: %llu faults came too fast to be recorded",
			      source->dropped);
		emit_usage(source);
		listener_close(source->listener);
		sources->first = source->next;
		free(source);
	}
}
