/* SPDX-License-Identifier: GPL-2.0 */
/* What the module needs of a kernel, and every difference between kernels. */
#ifndef PATHMM_COMPAT_H
#define PATHMM_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "pathmm needs Linux 6.1 or later"
#endif
#if !defined(CONFIG_X86_64) && !defined(CONFIG_ARM64)
#error "pathmm runs on x86-64 and arm64 only"
#endif
#ifndef CONFIG_MEMCG
#error "pathmm needs a kernel built with CONFIG_MEMCG, the memory controller"
#endif
#ifndef CONFIG_DEBUG_FS
#error "pathmm needs a kernel built with CONFIG_DEBUG_FS, to show its curves"
#endif
#ifndef CONFIG_KPROBES
#error "pathmm needs a kernel built with CONFIG_KPROBES, to find the functions that it hooks"
#endif
#ifndef CONFIG_TRACEPOINTS
#error "pathmm needs a kernel built with CONFIG_TRACEPOINTS, to follow processes"
#endif
#ifndef CONFIG_PERF_EVENTS
#error "pathmm needs a kernel built with CONFIG_PERF_EVENTS, for counter overflows"
#endif
#ifndef CONFIG_DYNAMIC_FTRACE
#error "pathmm needs a kernel built with CONFIG_DYNAMIC_FTRACE, to see read() and write()"
#endif
/* The hooks may free a page, which sleeps there. */
#ifdef CONFIG_PREEMPT_RT
#error "pathmm cannot run on a real-time kernel; use one without CONFIG_PREEMPT_RT"
#endif

#include <linux/blkdev.h>
#include <linux/cgroup.h>
#include <linux/ftrace.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/page_idle.h>
#include <linux/pagemap.h>
#include <linux/swap.h>
#include <linux/swapops.h>

#define PMM_KERNEL_FROM(major, minor) \
	(LINUX_VERSION_CODE >= KERNEL_VERSION(major, minor, 0))

/* Until then, splice() went through ->read_iter(). */
#define PMM_SPLICE_READS_DIRECTLY PMM_KERNEL_FROM(6, 5)

/* The arguments of a hooked function. */
#if PMM_KERNEL_FROM(6, 2)
#define pmm_argument(fregs, n) ftrace_regs_get_argument(fregs, n)
#else
#define pmm_argument(fregs, n) regs_get_kernel_argument(&(fregs)->regs, n)
#endif

#ifdef CONFIG_HAVE_DYNAMIC_FTRACE_WITH_ARGS
#define PMM_FTRACE_ARGUMENTS 0
#else
#define PMM_FTRACE_ARGUMENTS FTRACE_OPS_FL_SAVE_REGS
#endif

/* Where a file system asks for a block of its metadata. */
#if PMM_KERNEL_FROM(6, 7)
#define PMM_GET_BLOCK "bdev_getblk"
#else
#define PMM_GET_BLOCK "__getblk_gfp"
#endif

#if PMM_KERNEL_FROM(6, 6)
#define PMM_HAS_BUFFERS IS_ENABLED(CONFIG_BUFFER_HEAD)
#else
#define PMM_HAS_BUFFERS IS_ENABLED(CONFIG_BLOCK)
#endif

static inline struct address_space *pmm_bdev_mapping(struct block_device *bdev)
{
#if PMM_KERNEL_FROM(6, 10)
	return bdev->bd_mapping;
#else
	return bdev->bd_inode->i_mapping;
#endif
}

#if PMM_KERNEL_FROM(6, 14)
#define PMM_IOCB_DONTCACHE IOCB_DONTCACHE
/* A lookup without this makes a page stay that was to be dropped. */
#define PMM_FGP_ONLY_LOOK FGP_DONTCACHE
#else
#define PMM_FGP_ONLY_LOOK 0
#define PMM_IOCB_DONTCACHE 0
#define folio_test_dropbehind(folio) ((void)(folio), false)
#endif

#if PMM_KERNEL_FROM(6, 19)
#include <linux/leafops.h>

#define pte_none_mostly(pte) (pte_none(pte) || pte_is_marker(pte))
#define pte_to_swp_entry(pte) softleaf_from_pte(pte)
#define non_swap_entry(entry) (!softleaf_is_swap(entry))
#endif

#ifdef CONFIG_X86_64
#include <asm/tlbflush.h>

/*
 * Since 6.19 only KVM may call __flush_tlb_all(). Without INVPCID we can then
 * flush the current PCID alone, and page table isolation uses a second.
 */
static inline bool pmm_can_flush_user_tlb(void)
{
	return !PMM_KERNEL_FROM(6, 19) || boot_cpu_has(X86_FEATURE_INVPCID) ||
	       !boot_cpu_has(X86_FEATURE_PCID) ||
	       !boot_cpu_has(X86_FEATURE_PTI);
}

/* On this CPU, with interrupts off. */
static inline void pmm_flush_user_tlb(void)
{
#if PMM_KERNEL_FROM(6, 19)
	if (boot_cpu_has(X86_FEATURE_INVPCID))
		invpcid_flush_all_nonglobals();
	else
		native_write_cr3(__native_read_cr3());
#else
	__flush_tlb_all();
#endif
}
#endif

/* Since 6.15, x86 may give an mm one ASID for all CPUs. */
static inline bool pmm_has_global_asid(struct mm_struct *mm)
{
#ifdef CONFIG_BROADCAST_TLB_FLUSH
	return READ_ONCE(mm->context.global_asid);
#else
	return false;
#endif
}

static inline struct cgroup_base_stat *pmm_cpu_stat(struct cgroup *cgroup,
						    int cpu)
{
#if PMM_KERNEL_FROM(6, 16)
	return &per_cpu_ptr(cgroup->rstat_base_cpu, cpu)->bstat;
#else
	return &per_cpu_ptr(cgroup->rstat_cpu, cpu)->bstat;
#endif
}

/* Since 6.2 the counter that is cheap to read lags by a batch for each CPU. */
static inline bool pmm_has_swap_entries(struct mm_struct *mm)
{
	if (get_mm_counter(mm, MM_SWAPENTS))
		return true;
#if PMM_KERNEL_FROM(6, 2)
	return percpu_counter_sum(&mm->rss_stat[MM_SWAPENTS]) > 0;
#else
	return false;
#endif
}

/*
 * Since 7.1 a removed cgroup's folios pass to its parent. Its own counters
 * may keep them all the same, as in 7.1.3.
 */
static inline bool pmm_memcg_holds_folios(struct mem_cgroup *memcg)
{
	return !PMM_KERNEL_FROM(7, 1) || mem_cgroup_online(memcg);
}

/* Returns NULL, not an error, where the page cache has no folio. */
static inline struct folio *pmm_cached_folio(struct address_space *mapping,
					     pgoff_t index)
{
	struct folio *folio =
		__filemap_get_folio(mapping, index, PMM_FGP_ONLY_LOOK, 0);

	return IS_ERR(folio) ? NULL : folio;
}

/* Under the mmap lock. It takes no reference, so it is for what @flags do. */
static inline void pmm_get_user_page(struct mm_struct *mm,
				     unsigned long address, unsigned int flags)
{
#if PMM_KERNEL_FROM(6, 5)
	get_user_pages_remote(mm, address, 1, flags, NULL, NULL);
#else
	get_user_pages_remote(mm, address, 1, flags, NULL, NULL, NULL);
#endif
}

static inline time64_t pmm_changed_at(const struct inode *inode)
{
#if PMM_KERNEL_FROM(6, 6)
	return inode_get_ctime(inode).tv_sec;
#else
	return inode->i_ctime.tv_sec;
#endif
}

/* Tells reclaim of an accessed bit that we have cleared. */
static inline void pmm_hand_back_access(struct folio *folio)
{
#ifdef CONFIG_PAGE_IDLE_FLAG
	if (!folio_test_young(folio))
		folio_set_young(folio);
	if (folio_test_idle(folio))
		folio_clear_idle(folio);
	/*
	 * MGLRU's aging reads only page tables. Since 6.14 it would have marked a
	 * folio that is used again, and without the mark every huge page, since all
	 * are sampled, ends up a generation behind small pages that are long idle.
	 */
	if (PMM_KERNEL_FROM(6, 14) && folio_test_large(folio) &&
	    folio_test_referenced(folio) &&
	    *folio_flags(folio, 0) & LRU_GEN_MASK)
		folio_set_workingset(folio);
#else
	/*
	 * Reclaim ignores the bit on the active list. On the inactive list it
	 * ignores PG_referenced alone, so only activation saves the page.
	 */
	if (folio_test_active(folio))
		return;
	if (!folio_test_referenced(folio))
		folio_set_referenced(folio);
	folio_mark_accessed(folio);
#endif
}

#endif
