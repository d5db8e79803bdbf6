// SPDX-License-Identifier: GPL-2.0
#include "ledger.h"

#include "base/keymap.h"
#include "policy/dead_order.h"
#include "tuning.h"

/* Beyond this, most runs are of memory that is long gone, and all are dropped. */
#define MAX_RUNS 65536
#define MIN_WINDOW 8

/**
 * struct dead_run - the pages that one sample stands for
 * @entry: unused; dead_order.h expects it before @place
 * @place: it is listed while it is dead and in memory
 * @extent: where it lies
 * @used: the time of its last use, in bytes that LRU has missed
 */
struct dead_run {
	struct pathmm_entry entry;
	struct dead_place place;
	struct pathmm_extent extent;
	s64 used;
};

/**
 * struct ledger - the state
 * @view: leads dead_order.h to @runs
 * @order: the runs that are in memory
 * @objects: numbers files and address spaces
 * @numbers: from an object and a run's place in it to one of @runs
 * @runs: all that have been dead
 * @capacity: of @runs
 * @resolution: the bytes in a run
 * @memory: the bytes that the predictions are for
 * @listed: the bytes in the last list that can be paged out
 * @deaths: so far; the clock of @order
 * @files: that have had a dead run which is not mapped
 * @device: of the last of those
 * @in_order: the recent share of them that came soon after a neighbour's
 */
struct ledger {
	struct pathmm_cache view;
	struct dead_order order;
	struct keymap objects, numbers;
	struct dead_run *runs;
	size_t capacity;
	u64 resolution, memory, listed, deaths;
	u32 files, device;
	double in_order;
};

static void start_anew(struct ledger *ledger)
{
	keymap_clear(&ledger->objects);
	keymap_clear(&ledger->numbers);
	free(ledger->runs);
	*ledger = (struct ledger){ .view.stride = sizeof(struct dead_run) };
	dead_order_init(&ledger->order);
}

struct ledger *ledger_create(void)
{
	struct ledger *ledger = must_alloc(1, sizeof(*ledger));

	start_anew(ledger);
	return ledger;
}

void ledger_destroy(struct ledger *ledger)
{
	if (ledger)
		start_anew(ledger);
	free(ledger);
}

static bool died_lately(const struct ledger *ledger, u32 object, u64 index)
{
	u64 window =
		pmm_max(ledger->memory / ledger->resolution / 16, MIN_WINDOW);
	u32 number = keymap_get(&ledger->numbers, object, index);

	return number != KEYMAP_NONE &&
	       ledger->deaths - ledger->runs[number].place.death < window;
}

static u64 start_of(const struct pathmm_extent *extent)
{
	return extent->device ? extent->offset : extent->address;
}

/*
 * @now counts some of what LRU has missed. A run that is not used sinks at least
 * as fast, so one that has risen has been used again.
 */
static void note_run(struct ledger *ledger, struct pathmm_extent extent,
		     u64 now)
{
	size_t known = ledger->objects.count;
	u32 object = keymap_number(&ledger->objects, extent.device,
				   extent.device ? extent.inode : extent.pid);
	u64 index = start_of(&extent) / ledger->resolution;
	u32 number = keymap_number(&ledger->numbers, object, index);
	s64 used = (s64)(now - extent.depth);
	struct dead_run *run;
	bool in_order;

	if (object == known && !extent.address) {
		ledger->files++;
		ledger->device = extent.device;
	}
	RESERVE(ledger->runs, ledger->capacity, number + 1UL);
	ledger->view.entries = (char *)ledger->runs;
	run = &ledger->runs[number];
	/* A row's depth is that of its newest run, and so is a little off. */
	if (run->place.death && used <= run->used + (s64)(ledger->memory / 4)) {
		run->used = used < run->used ? used : run->used;
		return;
	}
	in_order = died_lately(ledger, object, index - 1) ||
		   died_lately(ledger, object, index + 1);
	ledger->deaths++;
	ledger->in_order +=
		(in_order - ledger->in_order) /
		(double)pmm_min(ledger->deaths, 4ULL * SAMPLES_TO_JUDGE);
	if (run->place.death)
		dead_order_note_return(&ledger->order,
				       ledger->deaths - run->place.death);
	dead_order_remove(&ledger->view, &ledger->order, number);
	run->place.death = ledger->deaths;
	run->extent = extent;
	run->used = used;
	dead_order_add(&ledger->view, &ledger->order, number);
}

static void note_row(struct ledger *ledger, struct pathmm_extent row, u64 now)
{
	u64 step = ledger->resolution;

	ledger->listed += row.length;
	while (row.length) {
		struct pathmm_extent run = row;

		/* Runs are aligned, unless mremap() has moved them. */
		run.length = row.length % step ?
				     pmm_min(row.length,
					     step - start_of(&row) % step) :
				     step;
		note_run(ledger, run, now);
		row.length -= run.length;
		row.address += row.address ? run.length : 0;
		row.offset += row.device ? run.length : 0;
	}
}

void ledger_update(struct ledger *ledger, const struct pathmm_extents *dead,
		   bool swaps)
{
	if (dead->resolution_bytes != ledger->resolution ||
	    ledger->numbers.count > MAX_RUNS)
		start_anew(ledger);
	ledger->resolution = dead->resolution_bytes;
	ledger->memory = dead->memory_bytes;
	ledger->listed = 0;
	for (size_t i = dead->count; ledger->resolution && i--;)
		if (swaps || dead->items[i].device)
			note_row(ledger, dead->items[i],
				 dead->right * dead->resolution_bytes);
}

bool ledger_is_scattered(const struct ledger *ledger)
{
	return ledger->deaths >= SAMPLES_TO_JUDGE &&
	       ledger->in_order < MIN_IN_ORDER;
}

u32 ledger_device_of_many_files(const struct ledger *ledger)
{
	return ledger->listed && ledger->files >= MANY_FILES ? ledger->device :
							       0;
}

/*
 * The dead runs in memory are to have the room that LRU would give them. What
 * else is there, LRU would have evicted, and so the kernel should. But until
 * runs have come back, that includes the first pass of the loop itself.
 */
static u64 bytes_to_keep(const struct ledger *ledger)
{
	if (!ledger->order.absence)
		return 0;
	return excess(ledger->listed, (u64)(LEEWAY * (double)ledger->memory));
}

u64 ledger_reap(struct ledger *ledger, u64 bytes,
		void (*page_out)(void *context,
				 const struct pathmm_extent *victim),
		void *context)
{
	u64 done = 0;

	/* An empty list means that the module has lost faith in its predictions. */
	if (!ledger->listed || ledger->deaths < SAMPLES_TO_JUDGE ||
	    ledger_is_scattered(ledger))
		return 0;
	while (done < bytes && ledger->order.pages.count * ledger->resolution >
				       bytes_to_keep(ledger)) {
		u32 victim = dead_order_victim(&ledger->view, &ledger->order,
					       ledger->deaths);

		dead_order_remove(&ledger->view, &ledger->order, victim);
		page_out(context, &ledger->runs[victim].extent);
		done += ledger->runs[victim].extent.length;
	}
	return done;
}
