// SPDX-License-Identifier: GPL-2.0
/*
 * read() and write() reach the page cache without any page table. Each hook
 * runs once a call, not once a page, and does a constant amount of work.
 */
#include <linux/kprobes.h>
#include <linux/magic.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "hooks.h"
#include "tracker.h"

#define AUDIT_NS (100 * NSEC_PER_MSEC)

#define argument(regs, n) regs_get_kernel_argument(regs, n)

static bool is_foreign(struct pmm_tracker *tracker,
		       struct address_space *mapping, pgoff_t index)
{
	struct folio *folio;
	bool foreign;

	if (tracker->options.count_foreign)
		return false;
	/* A page that is not cached is about to be charged to the caller. */
	folio = pmm_cached_folio(mapping, index);
	if (!folio)
		return false;
	foreign = pmm_tracker_skips(tracker, folio);
	folio_put(folio);
	return foreign;
}

static void log_access(struct pmm_tracker *tracker, struct file *file,
		       loff_t start, size_t length, enum pmm_file_action action)
{
	struct inode *inode = file->f_mapping->host;
	struct pmm_file_event event;
	loff_t end;

	if (start < 0 || start > LLONG_MAX - MAX_RW_COUNT || IS_DAX(inode))
		return;
	end = start + min_t(size_t, length, MAX_RW_COUNT);
	if (action == PMM_FILE_READ)
		end = min(end, i_size_read(inode));
	if (end <= start)
		return;

	event.file = pmm_name_file(inode);
	event.last = (end - 1) >> PAGE_SHIFT;
	event.first = start >> PAGE_SHIFT;
	if (!pmm_sample_within(event.file.hash, &event.first, event.last,
			       READ_ONCE(tracker->probe_shift)) ||
	    is_foreign(tracker, file->f_mapping, event.first))
		return;
	event.pid = task_tgid_nr(current);
	event.tid = task_pid_nr(current);
	event.action = action;
	event.to_disk = inode->i_sb->s_magic != TMPFS_MAGIC;
	pmm_file_log_add(&tracker->file_log, &event);
}

static void on_access(struct file *file, loff_t start, size_t length,
		      enum pmm_file_action action)
{
	struct pmm_tracker *tracker;

	if (!in_task())
		return;
	rcu_read_lock();
	tracker = pmm_tracker_of(current);
	if (tracker && READ_ONCE(tracker->state) != PMM_PAUSED)
		log_access(tracker, file, start, length, action);
	rcu_read_unlock();
}

/* f(struct kiocb *, struct iov_iter *, ...) */
static int on_read(struct kprobe *probe, struct pt_regs *regs)
{
	struct kiocb *request = (void *)argument(regs, 0);
	struct iov_iter *buffer = (void *)argument(regs, 1);

	on_access(request->ki_filp, request->ki_pos, iov_iter_count(buffer),
		  PMM_FILE_READ);
	return 0;
}

/* Likewise. Every file system checks a write here, whatever it does next. */
static int on_write(struct kprobe *probe, struct pt_regs *regs)
{
	struct kiocb *request = (void *)argument(regs, 0);
	struct iov_iter *buffer = (void *)argument(regs, 1);
	struct file *file = request->ki_filp;
	loff_t start = request->ki_pos;

	if (request->ki_flags & IOCB_DIRECT)
		return 0;
	if (request->ki_flags & IOCB_APPEND)
		start = i_size_read(file->f_mapping->host);
	on_access(file, start, iov_iter_count(buffer), PMM_FILE_WRITE);
	return 0;
}

/* f(struct file *, loff_t *position, struct pipe_inode_info *, size_t, ...) */
static int on_splice(struct kprobe *probe, struct pt_regs *regs)
{
	on_access((void *)argument(regs, 0), *(loff_t *)argument(regs, 1),
		  argument(regs, 3), PMM_FILE_READ);
	return 0;
}

/* Bytes @start to @end, both included, are gone. Anyone may be the caller. */
static void log_truncation(struct inode *inode, u64 start, u64 end)
{
	struct pmm_file_event event = { .action = PMM_FILE_TRUNCATE };
	struct pmm_tracker *tracker, *own;

	if (!in_task() || !inode || !S_ISREG(inode->i_mode))
		return;
	/* The inode only leaves the cache: its pages are evicted, not freed. */
	if (inode->i_nlink && !atomic_read(&inode->i_count))
		return;
	/* A page that is cut in part stays. */
	if (end < PAGE_SIZE - 1)
		return;
	event.first = DIV_ROUND_UP(start, PAGE_SIZE);
	event.last = (end - (PAGE_SIZE - 1)) >> PAGE_SHIFT;
	if (event.first > event.last)
		return;
	event.file = pmm_name_file(inode);

	rcu_read_lock();
	own = pmm_tracker_of(current);
	/* The caller's own tracker may not have heard of the file yet. */
	list_for_each_entry_rcu(tracker, &pmm_trackers, link)
		if ((tracker == own &&
		     !kfifo_is_empty(&tracker->file_log.events)) ||
		    pmm_files_find(&tracker->files, event.file.hash))
			pmm_file_log_add(&tracker->file_log, &event);
	rcu_read_unlock();
}

/* f(struct address_space *, loff_t start, loff_t end) */
static int on_truncate(struct kprobe *probe, struct pt_regs *regs)
{
	struct address_space *mapping = (void *)argument(regs, 0);

	log_truncation(mapping->host, argument(regs, 1), argument(regs, 2));
	return 0;
}

/* f(struct inode *, loff_t start, loff_t end, ...) */
static int on_shmem_truncate(struct kprobe *probe, struct pt_regs *regs)
{
	log_truncation((void *)argument(regs, 0), argument(regs, 1),
		       argument(regs, 2));
	return 0;
}

noinline void pmm_file_hooks_canary(bool *fired)
{
	barrier();
}

/* Outside a task's context, the other handlers would do nothing. */
static int on_canary(struct kprobe *probe, struct pt_regs *regs)
{
	*(bool *)argument(regs, 0) = in_task();
	return 0;
}

/* The switches that disarm all kprobes are not exported, so this tries one. */
bool pmm_file_hooks_armed(void)
{
	void (*canary)(bool *fired) = pmm_file_hooks_canary;
	bool fired = false;

	OPTIMIZER_HIDE_VAR(canary);
	canary(&fired);
	return fired;
}

#define HOOK(name, on_call, is_present)                                   \
	.function = name, .handler = on_call, .present = is_present,      \
	.refusal = "cannot place a kprobe on " name "(); see dmesg, and " \
		   "do not use lockdown=confidentiality"

/* For a function with callers in its own file, which a copy may serve. */
#define LOCAL_HOOK(name, on_call, is_present)                    \
	HOOK(name, on_call, is_present),                         \
		.bypass =                                        \
			"the compiler has split or cloned " name \
			"(), so a kprobe would miss calls; use another build of the kernel"

static const struct hook {
	const char *function;
	kprobe_pre_handler_t handler;
	bool present;
	const char *refusal;
	const char *bypass;
} hooks[] = {
	{ LOCAL_HOOK("filemap_read", on_read, true) },
	{ HOOK("generic_write_checks", on_write, true) },
	{ LOCAL_HOOK("truncate_inode_pages_range", on_truncate, true) },
	{ HOOK("filemap_splice_read", on_splice, PMM_SPLICE_READS_DIRECTLY) },
	{ HOOK("shmem_file_read_iter", on_read, IS_ENABLED(CONFIG_TMPFS)) },
	{ HOOK("shmem_file_splice_read", on_splice,
	       IS_ENABLED(CONFIG_TMPFS) && PMM_SPLICE_READS_DIRECTLY) },
	{ LOCAL_HOOK("shmem_undo_range", on_shmem_truncate,
		     IS_ENABLED(CONFIG_SHMEM)) },
	{ HOOK("pmm_file_hooks_canary", on_canary, true) },
};

/*
 * Set under the control lock while no tracker is listed, and otherwise used
 * under pmm_lock.
 */
static struct kprobe *probes;
static struct kprobe *placed[ARRAY_SIZE(hooks)];
static int nr_placed;
static unsigned long known_misses;
static u64 audited_ns;

/* Trying to probe it is the only exported way to look a symbol up. */
static bool has_copy(const char *function)
{
	static const char *const suffixes[] = { "part", "isra", "constprop" };
	char name[64];

	for (size_t i = 0; i < ARRAY_SIZE(suffixes); i++) {
		struct kprobe probe = { .symbol_name = name,
					.flags = KPROBE_FLAG_DISABLED };

		snprintf(name, sizeof(name), "%s.%s.0", function, suffixes[i]);
		if (!register_kprobe(&probe)) {
			unregister_kprobe(&probe);
			return true;
		}
	}
	return false;
}

static int place(const struct hook *hook, const char **complaint)
{
	struct kprobe *probe = &probes[nr_placed];
	int err;

	if (hook->bypass && has_copy(hook->function)) {
		*complaint = hook->bypass;
		return -ENODEV;
	}
	probe->symbol_name = hook->function;
	probe->pre_handler = hook->handler;
	err = register_kprobe(probe);
	if (err) {
		pr_err("pathmm: cannot probe %s: error %d\n", hook->function,
		       err);
		*complaint = hook->refusal;
		return err;
	}
	placed[nr_placed++] = probe;
	return 0;
}

int pmm_file_hooks_start(const char **complaint)
{
	int err = 0;

	probes = kcalloc(ARRAY_SIZE(hooks), sizeof(*probes), GFP_KERNEL);
	if (!probes) {
		*complaint = "the kernel is out of memory; try again";
		return -ENOMEM;
	}
	known_misses = 0;
	for (size_t i = 0; i < ARRAY_SIZE(hooks) && !err; i++)
		if (hooks[i].present)
			err = place(&hooks[i], complaint);
	if (err)
		pmm_file_hooks_stop();
	return err;
}

void pmm_file_hooks_stop(void)
{
	bool stuck = false;

	unregister_kprobes(placed, nr_placed);
	/*
	 * If ftrace runs out of memory, a probe loses its address but stays on
	 * the kernel's lists. Its memory must then outlive the module.
	 */
	for (int i = 0; i < nr_placed; i++) {
		if (probes[i].addr)
			continue;
		probes[i].flags |= KPROBE_FLAG_DISABLED;
		stuck = true;
	}
	if (stuck)
		synchronize_rcu();
	else
		kfree(probes);
	probes = NULL;
	nr_placed = 0;
}

void pmm_file_hooks_audit(u64 now_ns)
{
	struct pmm_tracker *tracker;
	unsigned long misses = 0;
	bool armed;

	if (!pmm_nr_trackers || now_ns - audited_ns < AUDIT_NS)
		return;
	audited_ns = now_ns;
	for (int i = 0; i < nr_placed; i++)
		misses += READ_ONCE(probes[i].nmissed);
	armed = pmm_file_hooks_armed();
	if (armed && misses == known_misses)
		return;
	if (!armed)
		pr_warn_once("pathmm: %s\n", PMM_DISARMED);

	/* Any cgroup that runs may have made the calls, and to any page. */
	list_for_each_entry(tracker, &pmm_trackers, link) {
		struct pmm_stack *stack = &tracker->stack;
		u64 samples = pmm_stack_pages(stack) >> stack->shift;

		if (tracker->state == PMM_RUNNING)
			pmm_tracker_drop(tracker,
					 armed ? misses - known_misses :
						 samples + 1);
	}
	known_misses = misses;
}
