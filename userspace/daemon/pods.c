// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <libgen.h>
#include <sys/random.h>

#include "base/files.h"
#include "daemon/log.h"
#include "daemon/pods.h"

/* Long enough for two scrapes at the longest interval that Prometheus bears. */
#define LINGER_NS (600 * NS_PER_S)
#define MAX_LINGERING 256
/* A resize of the request alone shows nowhere on the node. */
#define ASK_AGAIN_NS (600 * NS_PER_S)

/* @otherwise if the cgroup is gone. */
static uint64_t kills_in(const char *dir, uint64_t otherwise)
{
	char events[FILE_TEXT];

	file_text(dir, "memory.events", events, sizeof(events));
	return *events ? number_after(events, "oom_kill") : otherwise;
}

static uint64_t kills_in_pod(const struct pathmm_cgroup *cgroup,
			     uint64_t otherwise)
{
	return kills_in(dirname(strdupa(cgroup->dir)), otherwise);
}

static void note_kill(struct run *run, uint64_t killed_s)
{
	if (killed_s <= run->killed_s)
		return;
	run->killed_s = killed_s;
	run->killed_bytes = run->limit_bytes == UNLIMITED ? run->used_bytes :
							    run->limit_bytes;
}

/* A kill takes the container's cgroup with it, but the pod's has counted it. */
static void count_kills(struct run *run, const struct pathmm_cgroup *cgroup)
{
	uint64_t in_pod = kills_in_pod(cgroup, run->pod_kills);
	uint64_t own = kills_in(cgroup->dir,
				run->kills + excess(in_pod, run->pod_kills));

	if (own > run->kills)
		note_kill(run, clock_ns(CLOCK_REALTIME) / NS_PER_S);
	run->kills = own;
	run->pod_kills = in_pod;
}

struct run *pods_add(struct pods *pods, const struct kube_container *container,
		     const struct pathmm_cgroup *cgroup)
{
	struct run *run = must_alloc(1, sizeof(*run));

	run->read_ns = clock_ns(CLOCK_REALTIME);
	if (getrandom(&run->id, sizeof(run->id), 0) != sizeof(run->id))
		run->id = hash_text(cgroup->path) ^ run->read_ns;
	run->container = *container;
	run->facts = (struct kube_facts){ .kind = KIND_UNKNOWN,
					  .role = "",
					  .qos = "" };
	memcpy(run->facts.workload, container->pod, sizeof(container->pod));
	run->pod_kills = kills_in_pod(cgroup, 0);
	pathmm_cgroup_read_u64(cgroup, "memory.current", &run->used_bytes);
	if (pathmm_cgroup_read_u64(cgroup, "memory.max", &run->limit_bytes))
		run->limit_bytes = UNLIMITED;
	run->next = pods->runs;
	pods->runs = run;
	return run;
}

void run_observe(struct run *run, const struct pathmm_cgroup *cgroup,
		 const struct tenant *tenant)
{
	const struct sample *sample = &tenant->seen->sample;

	/* It has been resized, so its request may have changed too. */
	if (sample->own_max != run->limit_bytes)
		run->ask_ns = 0;
	run->limit_bytes = sample->own_max;
	run->used_bytes = sample->current;
	run->pinned_bytes =
		sample->holdings.backed_bytes + sample->holdings.kernel_bytes;
	run->read_ns = tenant->seen->date_ns;
	count_kills(run, cgroup);
	life_add(&run->life, tenant);
}

void run_end(struct run *run, const struct pathmm_cgroup *cgroup)
{
	count_kills(run, cgroup);
	run->ended_ns = monotonic_ns();
}

char *run_history_name(const struct run *run)
{
	char *name = must_format("k8s/%s/%s/%s/%s", run->container.namespace,
				 run->facts.kind, run->facts.workload,
				 run->container.name);

	for (char *c = name; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	return name;
}

static void take_answer(struct run *run, const struct owner_query *answer,
			uint64_t interval_ns)
{
	const struct kube_container *container = &run->container;

	if (answer->found && !run->known)
		say(LOG_INFO, "%s/%s: its container %s belongs to %s %s",
		    container->namespace, container->pod, container->name,
		    answer->facts.kind, answer->facts.workload);
	else if (!answer->found && !run->settled)
		say(LOG_WARNING, "%s/%s: its owner is not known: %s",
		    container->namespace, container->pod, answer->problem.text);
	if (answer->found) {
		run->facts = answer->facts;
		note_kill(run, run->facts.killed_s);
	}
	run->known |= answer->found;
	run->settled = true;
	run->ask_wait_ns = run->known ? ASK_AGAIN_NS :
					clamp_u64(2 * run->ask_wait_ns,
						  interval_ns, ASK_AGAIN_NS);
	run->ask_ns = monotonic_ns() + run->ask_wait_ns;
}

static void learn_owners(struct pods *pods, const struct config *config)
{
	struct owners *owners = &pods->owners;
	uint64_t now = monotonic_ns();

	if (!owners_are_idle(owners))
		return;
	for (size_t i = 0; i < owners->count; i++)
		for (struct run *run = pods->runs; run; run = run->next)
			if (run->id == owners->queries[i].id)
				take_answer(run, &owners->queries[i],
					    config->policy.interval_ns);
	owners->count = 0;
	for (struct run *run = pods->runs; run; run = run->next) {
		if (!*config->kubernetes)
			run->settled = true;
		else if (now >= run->ask_ns && !(run->known && run->ended_ns))
			owners_add(owners, run->id, &run->container);
	}
	owners_ask(owners, config);
}

static void forget(struct run **link)
{
	struct run *run = *link;

	*link = run->next;
	history_clear(&run->life.history);
	free(run);
}

void pods_tend(struct pods *pods, const struct config *config)
{
	uint64_t now = monotonic_ns();
	struct run **oldest = NULL;
	size_t lingering = 0;

	for (struct run **link = &pods->runs; *link;) {
		uint64_t ended_ns = (*link)->ended_ns;

		if (ended_ns && now - ended_ns > LINGER_NS) {
			forget(link);
			continue;
		}
		lingering += !!ended_ns;
		if (ended_ns && (!oldest || ended_ns < (*oldest)->ended_ns))
			oldest = link;
		link = &(*link)->next;
	}
	if (lingering > MAX_LINGERING)
		forget(oldest);
	learn_owners(pods, config);
}

void pods_free(struct pods *pods)
{
	owners_free(&pods->owners);
	while (pods->runs)
		forget(&pods->runs);
}
