// SPDX-License-Identifier: GPL-2.0
#include "../compat.h"
#include "../core/base.h"
#include "peak.h"

/*
 * A reading is due when so many pages have been charged for each of its lists. The
 * kernel charges 64 at a time, so up to 16 lists are read at every charge.
 */
#define PAGES_PER_LIST 4
#define MAX_LISTS_IN_HOOK 128

static void raise_to(atomic64_t *peak, s64 pages)
{
	s64 old = atomic64_read(peak);

	while (old < pages && !atomic64_try_cmpxchg(peak, &old, pages))
		;
}

static void postpone_from(struct pmm_peak *peak, s64 charged)
{
	WRITE_ONCE(peak->due,
		   charged + (s64)READ_ONCE(peak->lists) * PAGES_PER_LIST);
}

void pmm_peak_postpone(struct pmm_peak *peak)
{
	postpone_from(peak, atomic64_read(&peak->charged));
}

/* Of the pages @charged before it begins, the kernel has yet to count @pending. */
static bool try_reading(struct pmm_peak *peak, struct cgroup *cgroup,
			u32 max_lists, s64 charged, long pending)
{
	struct pmm_reading reading = pmm_usage_read(cgroup, max_lists);

	WRITE_ONCE(peak->lists, reading.lists);
	if (reading.lists > max_lists)
		return false;
	WRITE_ONCE(peak->anon_base, reading.anon + pending - charged);
	WRITE_ONCE(peak->uncached_base, reading.uncached + pending - charged);
	/* From its start, so that one that was held up is soon replaced. */
	postpone_from(peak, charged);
	return true;
}

bool pmm_peak_charge(struct pmm_peak *peak, struct cgroup *cgroup, long pages)
{
	s64 charged, all;
	bool due;

	/* Cache that is freed during a reading counts as uncached. */
	preempt_disable();
	charged = atomic64_add_return(pages, &peak->charged);
	due = charged >= READ_ONCE(peak->due);
	if (due && READ_ONCE(peak->lists) <= MAX_LISTS_IN_HOOK) {
		/* Or else other CPUs would take the same reading meanwhile. */
		postpone_from(peak, charged);
		due = !try_reading(peak, cgroup, MAX_LISTS_IN_HOOK, charged,
				   pages);
	}
	all = pmm_usage_charged(cgroup) + pages;
	raise_to(&peak->anon, min(READ_ONCE(peak->anon_base) + charged, all));
	raise_to(&peak->uncached,
		 min(READ_ONCE(peak->uncached_base) + charged, all));
	preempt_enable();
	return due;
}

void pmm_peak_read(struct pmm_peak *peak, struct cgroup *cgroup)
{
	rcu_read_lock();
	try_reading(peak, cgroup, U32_MAX,
		    atomic64_read_acquire(&peak->charged), 0);
	rcu_read_unlock();
}

void pmm_peak_take(struct pmm_peak *peak, const struct pmm_memory_use *now,
		   u64 *anon, u64 *uncached)
{
	u64 anon_now = now->backed + now->locked;
	u64 uncached_now = pmm_excess(now->resident + now->swapped, now->cache);

	*anon = pmm_max(atomic64_xchg(&peak->anon, anon_now), anon_now);
	*uncached = pmm_max(atomic64_xchg(&peak->uncached, uncached_now),
			    uncached_now);
}
