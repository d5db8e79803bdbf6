// SPDX-License-Identifier: GPL-2.0
/*
 * The sums behind cpu.stat and memory.stat need a flush that is not exported,
 * so these are made from the counters underneath, which are always current.
 */
#include "compat.h"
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

/* Only one of the two kinds of list is in use at a time. */
static long reclaimable(struct mem_cgroup_per_node *node, int zone, bool file)
{
	enum lru_list list = file ? LRU_INACTIVE_FILE : LRU_INACTIVE_ANON;
	long pages = READ_ONCE(node->lru_zone_size[zone][list]) +
		     READ_ONCE(node->lru_zone_size[zone][list + LRU_ACTIVE]);

#ifdef CONFIG_LRU_GEN
	for (int gen = 0; gen < MAX_NR_GENS; gen++)
		pages += READ_ONCE(
			node->lruvec.lrugen.nr_pages[gen][file][zone]);
#endif
	return pages;
}

static long reclaimable_below(struct mem_cgroup *root, bool file)
{
	struct cgroup_subsys_state *css;
	long pages = 0;

	css_for_each_descendant_pre(css, &root->css) {
		struct mem_cgroup *memcg = mem_cgroup_from_css(css);

		if (!pmm_memcg_holds_folios(memcg))
			continue;
		for (int node = 0; node < nr_node_ids; node++) {
			if (!node_possible(node))
				continue;
			for (int zone = 0; zone < MAX_NR_ZONES; zone++)
				pages += reclaimable(memcg->nodeinfo[node],
						     zone, file);
		}
	}
	return max(pages, 0L);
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
	memcg = mem_cgroup_from_css(
		rcu_dereference(cgroup->subsys[memory_cgrp_id]));
	if (memcg) {
		long resident = page_counter_read(&memcg->memory);
		long anon = reclaimable_below(memcg, false);
		long file = reclaimable_below(memcg, true);
		long room = room_to_grow(memcg);

		use.charged = resident + page_counter_read(&memcg->swap);
		use.uncovered = max(resident - anon - file, 0L);
		use.unswappable = can_swap(memcg) ? 0 : anon;
		use.frames =
			clamp_t(long, anon + file + room, 0, totalram_pages());
		use.tight = room < resident / 8 ||
			    global_zone_page_state(NR_FREE_PAGES) <
				    totalram_pages() / 16;
	}
	rcu_read_unlock();
	return use;
}
