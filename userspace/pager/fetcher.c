// SPDX-License-Identifier: GPL-2.0
#include "fetcher.h"

#include <strings.h>
#include <unistd.h>

#include "base/keymap.h"
#include "policy/prefetch.h"

#define MAX_STREAMS 8
#define MAX_WANTED 512
#define IDLE_NS 1000000000ULL
#define OWNERS 4096
#define MAX_LOYALTY 256
/* A live fetch must start further ahead than a simulated one. */
#define LIVE_PROXIMITY "proximity:depth=32:scan=16:pages=1048576"

/* A sequence of faults with a prefetcher of its own. @latest awaits it. */
struct stream {
	struct prefetcher *prefetcher;
	u32 tid;
	u64 active_ns;
	struct page_place latest;
	bool waiting;
};

struct fetched {
	struct page_place place;
	struct stream *stream;
};

struct owner {
	u32 page, tid;
};

/**
 * struct fetcher - the state
 * @read_in: who fetches
 * @context: for that
 * @streams: one for each of the busiest threads, or the first for all
 * @latest_ns: the time of the last fault
 * @owners: the last thread to fault on some of the pages
 * @loyalty: positive while pages keep to their threads
 * @pool: from a fetched page that is not yet used to its slot in @ring
 * @ring: the last @ring_size fetches
 * @ring_size: the bound on the pool
 * @next: the slot to fill
 * @totals: so far
 */
struct fetcher {
	void (*read_in)(void *context, u32 pid, u64 address);
	void *context;
	struct stream streams[MAX_STREAMS];
	u64 latest_ns;
	struct owner owners[OWNERS];
	int loyalty;
	struct keymap pool;
	struct fetched *ring;
	u32 ring_size, next;
	struct fetcher_totals totals;
};

struct fetcher *fetcher_create(const char *kind,
			       void (*read_in)(void *context, u32 pid,
					       u64 address),
			       void *context, struct problem *problem)
{
	struct fetcher *fetcher = must_alloc(1, sizeof(*fetcher));

	kind = strcasecmp(kind, "proximity") ? kind : LIVE_PROXIMITY;
	fetcher->read_in = read_in;
	fetcher->context = context;
	fetcher->loyalty = MAX_LOYALTY;
	for (int i = 0; i < MAX_STREAMS; i++) {
		fetcher->streams[i].prefetcher =
			prefetcher_create(kind, problem);
		if (!fetcher->streams[i].prefetcher) {
			fetcher_destroy(fetcher);
			return NULL;
		}
	}
	return fetcher;
}

void fetcher_destroy(struct fetcher *fetcher)
{
	if (!fetcher)
		return;
	for (int i = 0; i < MAX_STREAMS; i++)
		prefetcher_destroy(fetcher->streams[i].prefetcher);
	keymap_clear(&fetcher->pool);
	free(fetcher->ring);
	free(fetcher);
}

void fetcher_set_limit(struct fetcher *fetcher, u64 pages)
{
	u32 size = pmm_min(pages / 10, 1 << 16);

	/* A limit that creeps up is no reason to forget the pool. */
	if (size >= fetcher->ring_size && size <= fetcher->ring_size * 5 / 4)
		return;
	keymap_clear(&fetcher->pool);
	free(fetcher->ring);
	fetcher->ring = must_alloc(size, sizeof(*fetcher->ring));
	fetcher->ring_size = size;
	fetcher->next = 0;
}

/*
 * Threads with pages of their own would blur each other's order in one graph.
 * Threads that pass work around would each see only scraps of it.
 */
static void weigh_threads(struct fetcher *fetcher, struct page_place page,
			  u32 tid)
{
	u64 hash = pmm_mix(page.index + ((u64)page.object << 40));
	struct owner *owner = &fetcher->owners[hash % OWNERS];

	if (owner->tid && owner->page == hash >> 32) {
		if (owner->tid == tid && fetcher->loyalty < MAX_LOYALTY)
			fetcher->loyalty++;
		if (owner->tid != tid && fetcher->loyalty > -MAX_LOYALTY)
			fetcher->loyalty -= 3;
		owner->tid = tid;
	} else if (!owner->tid || !(pmm_mix(hash + fetcher->next) % 64)) {
		/* Seldom replaced, so that an entry sees its page return. */
		*owner = (struct owner){ hash >> 32, tid };
	}
}

static struct stream *stream_of(struct fetcher *fetcher, u32 tid)
{
	struct stream *idlest = fetcher->streams;

	for (int i = 0; fetcher->loyalty > 0 && i < MAX_STREAMS; i++) {
		if (fetcher->streams[i].tid == tid)
			return &fetcher->streams[i];
		if (fetcher->streams[i].active_ns < idlest->active_ns)
			idlest = &fetcher->streams[i];
	}
	idlest->tid = tid;
	return idlest;
}

static void leave_pool(struct fetcher *fetcher, u32 slot, bool used)
{
	const struct fetched *fetched = &fetcher->ring[slot];

	keymap_remove(&fetcher->pool, fetched->place.object,
		      fetched->place.index);
	fetcher->totals.used += used;
	prefetcher_outcome(fetched->stream->prefetcher, used);
}

static u32 slot_of(const struct fetcher *fetcher, struct page_place page)
{
	return keymap_get(&fetcher->pool, page.object, page.index);
}

void fetcher_note(struct fetcher *fetcher, const struct fault_event *fault)
{
	struct page_place page = { fault->address / getpagesize(), fault->pid };
	u32 slot = slot_of(fetcher, page);
	struct stream *stream;

	if (!(fault->kind & FAULT_SWAP))
		return;
	if (slot != KEYMAP_NONE)
		leave_pool(fetcher, slot, true);
	weigh_threads(fetcher, page, fault->tid);
	stream = stream_of(fetcher, fault->tid);
	/* The thread has moved on from that one: learn from it, and no more. */
	if (stream->waiting)
		prefetcher_fault(stream->prefetcher, stream->latest, NULL, 0);
	stream->latest = page;
	stream->waiting = true;
	stream->active_ns = fault->time_ns;
	fetcher->latest_ns = fault->time_ns;
}

static void fetch(struct fetcher *fetcher, struct stream *stream,
		  struct page_place page)
{
	u32 slot = fetcher->next;

	if (slot_of(fetcher, page) != KEYMAP_NONE)
		return;
	if (slot_of(fetcher, fetcher->ring[slot].place) == slot)
		leave_pool(fetcher, slot, false);
	fetcher->ring[slot] = (struct fetched){ page, stream };
	keymap_set(&fetcher->pool, page.object, page.index, slot);
	fetcher->next = (slot + 1) % fetcher->ring_size;
	fetcher->totals.fetched++;
	fetcher->totals.pool =
		pmm_max(fetcher->totals.pool, fetcher->pool.count);
	fetcher->read_in(fetcher->context, page.object,
			 page.index * getpagesize());
}

/* Half of the pool is shared out. The rest lets a slow stream's pages wait. */
static size_t room_for_each(const struct fetcher *fetcher)
{
	u32 busy = 0;

	for (int i = 0; i < MAX_STREAMS; i++)
		busy += fetcher->streams[i].active_ns &&
			fetcher->streams[i].active_ns + IDLE_NS >
				fetcher->latest_ns;
	return pmm_min(fetcher->ring_size / 2 / (busy ?: 1), MAX_WANTED);
}

void fetcher_fetch(struct fetcher *fetcher)
{
	size_t room = room_for_each(fetcher);
	struct page_place wanted[MAX_WANTED];

	for (int i = 0; i < MAX_STREAMS; i++) {
		struct stream *stream = &fetcher->streams[i];
		size_t count;

		if (!stream->waiting)
			continue;
		stream->waiting = false;
		count = prefetcher_fault(stream->prefetcher, stream->latest,
					 wanted, room);
		for (size_t j = 0; j < count; j++)
			fetch(fetcher, stream, wanted[j]);
	}
}

const struct fetcher_totals *fetcher_totals(const struct fetcher *fetcher)
{
	return &fetcher->totals;
}
