// SPDX-License-Identifier: GPL-2.0
/*
 * The sums behind cpu.stat and memory.stat need a flush that is not exported,
 * so these are made from the counters underneath, which are always current.
 */
#include "../compat.h"
#include "../core/base.h"
#include "usage.h"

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

/* Pages on reclaim's lists, each below 0 at times, and how many lists there are. */
struct lists {
	long anon;
	long file;
	long locked;
	u32 count;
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

/* It gives up when the count passes @max_count. */
static struct lists lists_below(struct mem_cgroup *root, u32 max_count)
{
	struct cgroup_subsys_state *css;
	struct lists sum = {};

	css_for_each_descendant_pre(css, &root->css) {
		struct mem_cgroup *memcg = mem_cgroup_from_css(css);

		sum.count += nr_node_ids;
		if (sum.count > max_count)
			break;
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
			       max(sum.locked, 0L), sum.count };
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
		struct lists lists = lists_below(memcg, U32_MAX);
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

s64 pmm_usage_charged(struct cgroup *cgroup)
{
	struct mem_cgroup *memcg = memcg_of(cgroup);

	if (!memcg)
		return 0;
	return page_counter_read(&memcg->memory) +
	       page_counter_read(&memcg->swap);
}

struct pmm_reading pmm_usage_read(struct cgroup *cgroup, u32 max_lists)
{
	struct mem_cgroup *memcg = memcg_of(cgroup);
	long resident, swapped;
	struct lists lists;

	if (!memcg)
		return (struct pmm_reading){};
	resident = page_counter_read(&memcg->memory);
	swapped = page_counter_read(&memcg->swap);
	/* The counters first, or cache that is freed meanwhile would be taken off twice. */
	smp_rmb();
	lists = lists_below(memcg, max_lists);
	return (struct pmm_reading){
		.anon = lists.anon + lists.locked + swapped,
		.uncached = resident + swapped - lists.file,
		.lists = lists.count,
	};
}
