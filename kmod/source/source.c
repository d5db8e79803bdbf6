// SPDX-License-Identifier: GPL-2.0
#include <linux/hashtable.h>
#include <linux/random.h>
#include <linux/sizes.h>

#include "../core/sample.h"
#include "../uapi/pathmm_trace.h"
#include "memory.h"
#include "scan.h"
#include "source.h"
#include "spaces.h"
#include "split.h"
#include "sweep.h"

/* The page table may overshoot the cap by what one step can add. */
#define SPARE_PAGES PMM_CHUNK_PAGES
#define MAX_FULL_PAGES BIT(29)
#define MAX_PROBES_PER_SAMPLE 4
/* Of the 2 MiB for a sampled cgroup, what blocks and files may take. */
#define MAX_SIDE_BYTES (SZ_256K + SZ_128K)
/* One cheap system call can name many pages. The rest waits its turn. */
#define MAX_REPLAY_WORK 32768
/* A pass comes back so often for an mmap lock, and then leaves the space out. */
#define PASS_TRIES 8

struct pmm_alarms pmm_alarms;
DEFINE_PER_CPU(u64, pmm_outsider);
static DEFINE_HASHTABLE(sources_by_cgroup, 8);

static u64 max_samples(const struct pmm_options *options)
{
	/* Twice the machine's memory, since evicted pages stay. */
	return options->full ? min(2 * totalram_pages(), MAX_FULL_PAGES) :
			       options->samples;
}

int pmm_source_init(struct pmm_source *source, struct cgroup *cgroup,
		    const struct pmm_options *options,
		    const struct pmm_sink *sink, u32 shift)
{
	struct pmm_memory_use use = pmm_usage_memory(cgroup);
	struct pmm_samples *samples = &source->samples;

	source->options = options;
	source->spaces.samples = samples;
	INIT_LIST_HEAD(&source->spaces.list);
	samples->sink = sink;
	samples->cgroup = cgroup;
	samples->salt = get_random_u64();
	samples->skip_foreign = !options->count_foreign;
	samples->attached_at = ktime_get_real_seconds();
	samples->splits.settling = PMM_SETTLING_ROUNDS;
	samples->has_past = use.watermark;
	samples->was_at_limit = use.resident && use.at_limit;
	samples->shift = shift;
	samples->arming = true;
	return pmm_files_init(&samples->files)			     ?:
		       pmm_file_log_init(&source->file_log, options) ?:
		       pmm_pages_init(&samples->pages,
				      max_samples(options) + SPARE_PAGES);
}

void pmm_source_exit(struct pmm_source *source)
{
	pmm_files_exit(&source->samples.files);
	pmm_pages_exit(&source->samples.pages);
	pmm_file_log_exit(&source->file_log);
}

size_t pmm_source_bytes(const struct pmm_source *source)
{
	return pmm_file_log_bytes(&source->file_log) +
	       pmm_pages_bytes(&source->samples.pages) +
	       pmm_files_bytes(&source->samples.files) +
	       source->spaces.count * ALIGN(sizeof(struct pmm_space), 64) +
	       source->spaces.blocks * sizeof(struct pmm_block);
}

static void forget_outsider(void *unused)
{
	this_cpu_write(pmm_outsider, 0);
}

void pmm_source_list(struct pmm_source *source)
{
	hash_add_rcu(sources_by_cgroup, &source->by_cgroup,
		     (unsigned long)source->samples.cgroup);
	on_each_cpu(forget_outsider, NULL, true);
}

void pmm_source_unlist(struct pmm_source *source)
{
	struct pmm_space *space, *next;

	hash_del_rcu(&source->by_cgroup);
	list_for_each_entry_safe(space, next, &source->spaces.list, link)
		pmm_space_remove(space);
	pmm_files_disown(&source->samples.files);
}

struct pmm_source *pmm_source_above(struct cgroup *cgroup)
{
	struct pmm_source *source;

	for (; cgroup->level; cgroup = cgroup_parent(cgroup))
		hash_for_each_possible_rcu(sources_by_cgroup, source, by_cgroup,
					   (unsigned long)cgroup)
			if (source->samples.cgroup == cgroup)
				return source;
	return NULL;
}

struct pmm_source *pmm_source_of(struct task_struct *task)
{
	return pmm_source_above(task_dfl_cgroup(task));
}

struct pmm_source *pmm_source_of_caller(void)
{
	struct cgroup *cgroup = task_dfl_cgroup(current);
	struct pmm_source *source = pmm_source_above(cgroup);
	unsigned long flags;

	if (source)
		return source;
	/* Again, so that a listing is either seen here or interrupts afterwards. */
	local_irq_save(flags);
	if (!pmm_source_above(cgroup))
		this_cpu_write(pmm_outsider, cgroup->self.serial_nr);
	local_irq_restore(flags);
	return NULL;
}

/* The samples at which probes and files would reach their bound. */
static u64 side_room(const struct pmm_source *source)
{
	const struct pmm_samples *samples = &source->samples;
	u64 bytes = samples->probes * sizeof(struct pmm_probe) +
		    pmm_files_bytes(&samples->files);

	if (source->options->full)
		return pmm_scale(samples->pages.live + 1,
				 max_samples(source->options) *
					 MAX_PROBES_PER_SAMPLE,
				 samples->probes);
	return pmm_scale(samples->pages.live + 1, MAX_SIDE_BYTES, bytes);
}

u64 pmm_source_room(const struct pmm_source *source)
{
	return min(max_samples(source->options), side_room(source));
}

static void halve_rate(struct pmm_source *source)
{
	struct pmm_samples *samples = &source->samples;
	u32 shift = samples->shift + 1;

	samples->sink->flush(samples->sink);
	WRITE_ONCE(samples->shift, shift);
	samples->sink->thin(samples->sink, shift);
	pmm_for_each_page(id, &samples->pages) {
		struct pmm_page *page = pmm_page(&samples->pages, id);

		if (page->level < shift)
			pmm_samples_remove(samples, id, PATHMM_TRACE_FORGET);
	}
	pmm_spaces_thin(&source->spaces);
}

void pmm_source_set_shift(struct pmm_source *source, u32 shift)
{
	while (source->samples.shift < shift)
		halve_rate(source);
	if (source->samples.shift == shift)
		return;
	WRITE_ONCE(source->samples.shift, shift);
	pmm_spaces_refine(&source->spaces);
}

/* Halves the rate until the samples, and those of @more pages, are in bounds. */
static void make_room(struct pmm_source *source, u64 more)
{
	struct pmm_samples *samples = &source->samples;
	u64 limit = min(source->sample_limit, max_samples(source->options));

	while (samples->shift < PMM_MAX_SHIFT &&
	       (samples->pages.live + (more >> samples->shift) > limit ||
		samples->pages.live > side_room(source)))
		halve_rate(source);
}

void pmm_source_replay(struct pmm_source *source)
{
	const struct pmm_sink *sink = source->samples.sink;
	u32 events = pmm_file_log_begin(&source->file_log), work = 0, step;

	/* No more than are there now: the writers could outrun us for ever. */
	while (work < MAX_REPLAY_WORK &&
	       (step = pmm_file_log_step(&source->file_log, &source->samples,
					 &events))) {
		make_room(source, 0);
		pmm_relax(work);
		work += step;
	}
	sink->flush(sink);
}

void pmm_source_begin_pass(struct pmm_source *source)
{
	struct pmm_space *space;

	list_for_each_entry(space, &source->spaces.list, link) {
		space->tries = PASS_TRIES;
		space->cursor = NULL;
	}
}

static enum pmm_step pass_step(struct pmm_source *source, struct pmm_walk *walk,
			       u32 fast_shift)
{
	struct pmm_space *space = walk->space;
	enum pmm_step step;

	/* The choice is made once: a sweep frees the block at the cursor. */
	if (space->cursor || !pmm_sweep_needed(space))
		return pmm_scan_step(walk, fast_shift);
	if (!space->sweep.running)
		make_room(source, pmm_sweep_growth(space));
	step = pmm_sweep_step(walk);
	if (step != PMM_STEP_LOCKED_OUT)
		source->spaces.sweep_steps++;
	make_room(source, 0);
	return step;
}

/* Returns false if the space is to be taken up again. */
static bool pass_space(struct pmm_source *source, struct pmm_walk *walk,
		       u32 fast_shift, u64 until_ns)
{
	struct pmm_space *space = walk->space;
	enum pmm_step step;

	while ((step = pass_step(source, walk, fast_shift)) == PMM_STEP_MORE) {
		space->tries = PASS_TRIES;
		cond_resched();
		if (ktime_get_ns() >= until_ns)
			return false;
	}
	if (step == PMM_STEP_LOCKED_OUT && --space->tries)
		return false;
	if (step == PMM_STEP_LOCKED_OUT)
		pmm_scan_locked_out(space, PASS_TRIES);
	else
		pmm_split_space(walk);
	space->tries = 0;
	space->fresh_passes -= !!space->fresh_passes;
	return true;
}

bool pmm_source_pass(struct pmm_source *source, u32 fast_shift, u64 until_ns)
{
	struct list_head *list = &source->spaces.list;
	struct pmm_space *space;
	struct pmm_walk walk = {};

	/* Those that are done go to the tail, where new ones are too. */
	while ((space = list_first_entry_or_null(list, struct pmm_space,
						 link)) &&
	       space->tries) {
		if (ktime_get_ns() >= until_ns && walk.space)
			return false;
		if (!pmm_walk_begin(&walk, space))
			pmm_space_remove(space);
		else if (pass_space(source, &walk, fast_shift, until_ns))
			list_rotate_left(list);
		else
			return false;
		cond_resched();
	}
	return true;
}
