// SPDX-License-Identifier: GPL-2.0
/* A tracker's lifetime, how it is found, and its books. */
#include <linux/hashtable.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "memory.h"
#include "rate.h"
#include "tracker.h"
#include "watch.h"

#define FIRST_STACK_SLOTS 4096
/* The page table may overshoot the cap by what one step can add. */
#define SPARE_PAGES PMM_CHUNK_PAGES
#define MAX_FULL_PAGES BIT(29)

DEFINE_MUTEX(pmm_lock);
LIST_HEAD(pmm_trackers);
unsigned int pmm_nr_trackers;
static DEFINE_HASHTABLE(trackers_by_cgroup, 8);

static size_t path_entries(const struct pmm_options *options)
{
	return (size_t)options->pab + options->filter + options->pal;
}

bool pmm_tracker_new_stack(struct pmm_tracker *tracker, u32 slots, u32 shift)
{
	size_t bytes = ALIGN(pmm_stack_bytes(slots), sizeof(u64));
	void *memory = pmm_alloc(2 * bytes);

	if (!memory)
		return false;
	pmm_stack_init(&tracker->stack, memory, slots, shift);
	pmm_stack_init(&tracker->streamed, memory + bytes, slots, shift);
	return true;
}

static int allocate_tables(struct pmm_tracker *tracker)
{
	const struct pmm_options *options = &tracker->options;
	struct pmm_history *history = &tracker->history;

	if (!pmm_tracker_new_stack(tracker, FIRST_STACK_SLOTS,
				   tracker->probe_shift))
		return -ENOMEM;

	history->nr_epochs = options->epochs;
	history->epochs = pmm_alloc(options->epochs * sizeof(struct pmm_curve));
	tracker->path_memory = pmm_alloc(path_entries(options) * sizeof(u64));
	tracker->watch = pmm_watch_create(tracker->probe_shift);
	if (!history->epochs || !tracker->path_memory || !tracker->watch)
		return -ENOMEM;
	tracker->path.pal.entries =
		tracker->path_memory + options->pab + options->filter;
	tracker->path.pal.capacity = options->pal;
	pmm_buffer_init(&tracker->path.pab, tracker->path_memory, 0, 1);
	pmm_buffer_init(&tracker->path.filter, tracker->path_memory, 0, 1);

	if (pmm_file_log_init(&tracker->file_log, options->full))
		return -ENOMEM;
	return pmm_pages_init(&tracker->pages,
			      tracker->max_pages + SPARE_PAGES);
}

static void free_tracker(struct pmm_tracker *tracker)
{
	pmm_pages_exit(&tracker->pages);
	pmm_file_log_exit(&tracker->file_log);
	kvfree(tracker->path_memory);
	kvfree(tracker->watch);
	kvfree(tracker->history.epochs);
	kvfree(tracker->stack.used);
	kvfree(tracker);
}

struct pmm_tracker *pmm_tracker_create(struct cgroup *cgroup,
				       const struct pmm_options *options)
{
	struct pmm_tracker *tracker = pmm_alloc(sizeof(*tracker));

	if (!tracker)
		return NULL;
	tracker->cgroup = cgroup;
	tracker->options = *options;
	tracker->salt = get_random_u64();
	/* Twice the machine's memory, since evicted pages stay. */
	tracker->max_pages = options->full ?
				     min(2 * totalram_pages(), MAX_FULL_PAGES) :
				     options->samples;
	tracker->arming = true;
	INIT_LIST_HEAD(&tracker->spaces);
	pmm_governor_init(&tracker->governor);
	tracker->memory = pmm_usage_memory(cgroup);
	pmm_rate_init(tracker);
	if (allocate_tables(tracker) || pmm_files_init(&tracker->files)) {
		free_tracker(tracker);
		return NULL;
	}
	tracker->counted_ns = ktime_get_ns();
	tracker->counted_cpu = pmm_usage_cpu(cgroup);
	return tracker;
}

void pmm_tracker_destroy(struct pmm_tracker *tracker)
{
	cgroup_put(tracker->cgroup);
	pmm_files_exit(&tracker->files);
	free_tracker(tracker);
}

void pmm_tracker_list(struct pmm_tracker *tracker)
{
	pmm_nr_trackers++;
	list_add_tail_rcu(&tracker->link, &pmm_trackers);
	hash_add_rcu(trackers_by_cgroup, &tracker->by_cgroup,
		     (unsigned long)tracker->cgroup);
}

void pmm_tracker_unlist(struct pmm_tracker *tracker)
{
	pmm_nr_trackers--;
	list_del_rcu(&tracker->link);
	hash_del_rcu(&tracker->by_cgroup);
}

struct pmm_tracker *pmm_tracker_of(struct task_struct *task)
{
	struct cgroup *cgroup = task_dfl_cgroup(task);
	struct pmm_tracker *tracker;

	for (; cgroup->level; cgroup = cgroup_parent(cgroup))
		hash_for_each_possible_rcu(trackers_by_cgroup, tracker,
					   by_cgroup, (unsigned long)cgroup)
			if (tracker->cgroup == cgroup)
				return tracker;
	return NULL;
}

/* Removing a child cgroup takes its CPU time out of the sum. */
static u64 growth(u64 now, u64 before)
{
	return now > before ? now - before : 0;
}

void pmm_tracker_count_time(struct pmm_tracker *tracker, u64 now_ns)
{
	struct pmm_history *history = &tracker->history;
	struct pmm_totals *totals = &pmm_history_open(history)->totals;
	struct pmm_cpu_time cpu = pmm_usage_cpu(tracker->cgroup);
	struct pmm_cpu_time before = tracker->counted_cpu;
	u32 epochs;

	if (tracker->state != PMM_PAUSED && !tracker->arming) {
		totals->wall_ns += growth(now_ns, tracker->counted_ns);
		totals->cpu_ns += growth(cpu.all_ns, before.all_ns);
		totals->user_ns += growth(cpu.user_ns, before.user_ns);
	}
	tracker->counted_ns = now_ns;
	tracker->counted_cpu = cpu;
	/* A slow cycle of bursts fills several epochs, but never the window. */
	epochs = min_t(u64,
		       totals->wall_ns / NSEC_PER_MSEC /
			       tracker->options.epoch_ms,
		       max(history->nr_epochs / 3, 1U));
	if (epochs)
		tracker->pace.busy_cpus =
			DIV_ROUND_CLOSEST(totals->cpu_ns, totals->wall_ns);
	while (epochs--) {
		pmm_history_advance(history);
		tracker->stack.marks[history->open] = tracker->stack.next;
	}
}

size_t pmm_tracker_bytes(const struct pmm_tracker *tracker)
{
	return PAGE_ALIGN(sizeof(*tracker)) +
	       PAGE_ALIGN(sizeof(struct pmm_watch)) +
	       tracker->options.epochs * sizeof(struct pmm_curve) +
	       path_entries(&tracker->options) * sizeof(u64) +
	       2 * pmm_stack_bytes(tracker->stack.slots) +
	       pmm_file_log_bytes(&tracker->file_log) +
	       pmm_pages_bytes(&tracker->pages) +
	       pmm_files_bytes(&tracker->files) +
	       tracker->nr_spaces * ALIGN(sizeof(struct pmm_space), 64) +
	       tracker->nr_blocks * sizeof(struct pmm_block);
}

u32 pmm_tracker_window_start(const struct pmm_tracker *tracker)
{
	return tracker->stack.marks[pmm_history_oldest(&tracker->history)];
}

u64 pmm_tracker_active(const struct pmm_tracker *tracker)
{
	return pmm_stack_depth(&tracker->stack,
			       pmm_tracker_window_start(tracker));
}

struct pmm_skipped pmm_tracker_skipped(const struct pmm_tracker *tracker)
{
	struct pmm_skipped sum = {};
	struct pmm_space *space;

	list_for_each_entry(space, &tracker->spaces, link) {
		/* Processes mostly share their foreign pages: the libraries. */
		sum.foreign = max(sum.foreign, space->skipped.foreign);
		sum.unseen += space->skipped.unseen;
	}
	return sum;
}

bool pmm_tracker_skips(const struct pmm_tracker *tracker, struct folio *folio)
{
	struct mem_cgroup *memcg;
	bool ours;

	if (tracker->options.count_foreign)
		return false;
	rcu_read_lock();
	memcg = folio_memcg(folio);
	ours = memcg &&
	       cgroup_is_descendant(memcg->css.cgroup, tracker->cgroup);
	rcu_read_unlock();
	return !ours;
}
