// SPDX-License-Identifier: GPL-2.0
/*
 * The sums behind cpu.stat and memory.stat need a flush that is not exported,
 * so these are made from the counters underneath, which are always current.
 */
#include "../compat.h"
#include "../core/base.h"
#include "usage.h"

/* A charge adds up the lists of at most so many cgroups times nodes. */
#define MAX_LISTS_PER_CHARGE 16

struct pmm_cpu_time pmm_usage_cpu(struct cgroup *cgroup)
{
	struct cgroup_subsys_state *css;
	struct pmm_cpu_time sum = {};
	int cpu;

	rcu_read_lock();
	css_for_each_descendant_pre(css, &cgroup->self) {
		for_each_possible_cpu(cpu) {
			struct task_cputime *time =
				&pmm_cpu_stat(css->cgroup, cpu)->cputime;

			sum.all_ns += READ_ONCE(time->sum_exec_runtime);
			sum.user_ns += READ_ONCE(time->utime);
		}
	}
	rcu_read_unlock();
	return sum;
}

/* Pages on reclaim's lists. Each may be below 0 for a moment. */
struct lists {
	long anon;
	long file;
	long locked;
};

/* Only one of the two kinds of list is in use at a time. */
static void add_zone(struct lists *sum, struct mem_cgroup_per_node *node,
		     int zone)
{
	typeof(&node->lru_zone_size[0][0]) sizes = node->lru_zone_size[zone];

	sum->anon += READ_ONCE(sizes[LRU_INACTIVE_ANON]) +
		     READ_ONCE(sizes[LRU_ACTIVE_ANON]);
	sum->file += READ_ONCE(sizes[LRU_INACTIVE_FILE]) +
		     READ_ONCE(sizes[LRU_ACTIVE_FILE]);
	sum->locked += READ_ONCE(sizes[LRU_UNEVICTABLE]);
#ifdef CONFIG_LRU_GEN
	for (int gen = 0; gen < MAX_NR_GENS; gen++) {
		sum->anon +=
			READ_ONCE(node->lruvec.lrugen.nr_pages[gen][0][zone]);
		sum->file +=
			READ_ONCE(node->lruvec.lrugen.nr_pages[gen][1][zone]);
	}
#endif
}

static struct lists lists_below(struct mem_cgroup *root)
{
	struct cgroup_subsys_state *css;
	struct lists sum = {};

	css_for_each_descendant_pre(css, &root->css) {
		struct mem_cgroup *memcg = mem_cgroup_from_css(css);

		if (!pmm_memcg_holds_folios(memcg))
			continue;
		for (int node = 0; node < nr_node_ids; node++) {
			if (!node_possible(node))
				continue;
			for (int zone = 0; zone < MAX_NR_ZONES; zone++)
				add_zone(&sum, memcg->nodeinfo[node], zone);
		}
	}
	return (struct lists){ max(sum.anon, 0L), max(sum.file, 0L),
			       max(sum.locked, 0L) };
}

/* Under RCU. NULL once its parent has given up the memory controller. */
static struct mem_cgroup *memcg_of(struct cgroup *cgroup)
{
	return mem_cgroup_from_css(
		rcu_dereference(cgroup->subsys[memory_cgrp_id]));
}

static bool can_swap(struct mem_cgroup *memcg)
{
	for (; memcg; memcg = parent_mem_cgroup(memcg))
		if (!READ_ONCE(memcg->swap.max))
			return false;
	return get_nr_swap_pages() > 0;
}

/* Negative above memory.high. */
static long room_to_grow(struct mem_cgroup *memcg)
{
	long room = si_mem_available();

	for (; memcg; memcg = parent_mem_cgroup(memcg)) {
		long limit = min(READ_ONCE(memcg->memory.max),
				 READ_ONCE(memcg->memory.high));

		room = min_t(long, room,
			     limit - page_counter_read(&memcg->memory));
	}
	return room;
}

struct pmm_memory_use pmm_usage_memory(struct cgroup *cgroup)
{
	struct pmm_memory_use use = { .frames = totalram_pages() };
	struct mem_cgroup *memcg;

	rcu_read_lock();
	memcg = memcg_of(cgroup);
	if (memcg) {
		long resident = page_counter_read(&memcg->memory);
		struct lists lists = lists_below(memcg);
		long room = room_to_grow(memcg);

		use.resident = resident;
		use.swapped = page_counter_read(&memcg->swap);
		use.watermark = READ_ONCE(memcg->memory.watermark);
		use.backed = lists.anon + use.swapped;
		use.cache = lists.file;
		use.locked = lists.locked;
		use.uncovered = max(resident - lists.anon - lists.file, 0L);
		use.unswappable = can_swap(memcg) ? 0 : lists.anon;
		use.frames = clamp_t(long, lists.anon + lists.file + room, 0,
				     totalram_pages());
		use.at_limit = room < resident / 8;
		use.tight = use.at_limit ||
			    global_zone_page_state(NR_FREE_PAGES) <
				    totalram_pages() / 16;
	}
	rcu_read_unlock();
	return use;
}

static void raise_to(atomic64_t *peak, s64 pages)
{
	s64 old = atomic64_read(peak);

	while (old < pages && !atomic64_try_cmpxchg(peak, &old, pages))
		;
}

void pmm_peak_charge(struct pmm_peak *peak, struct cgroup *cgroup, long pages)
{
	struct mem_cgroup *memcg = memcg_of(cgroup);
	long cgroups = 1 + READ_ONCE(cgroup->nr_descendants) +
		       READ_ONCE(cgroup->nr_dying_descendants);
	long cache = READ_ONCE(peak->cache);

	if (!memcg)
		return;
	pages += page_counter_read(&memcg->swap);
	if (cgroups == 1 || cgroups * nr_node_ids <= MAX_LISTS_PER_CHARGE) {
		struct lists lists = lists_below(memcg);

		raise_to(&peak->anon, lists.anon + lists.locked + pages);
		cache = lists.file;
	}
	raise_to(&peak->uncached,
		 page_counter_read(&memcg->memory) + pages - cache);
}

void pmm_peak_take(struct pmm_peak *peak, const struct pmm_memory_use *now,
		   u64 *anon, u64 *uncached)
{
	u64 anon_now = now->backed + now->locked;
	u64 uncached_now = pmm_excess(now->resident + now->swapped, now->cache);

	WRITE_ONCE(peak->cache, now->cache);
	*anon = pmm_max(atomic64_xchg(&peak->anon, anon_now), anon_now);
	*uncached = pmm_max(atomic64_xchg(&peak->uncached, uncached_now),
			    uncached_now);
}
