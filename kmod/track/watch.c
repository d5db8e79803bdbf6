// SPDX-License-Identifier: GPL-2.0
#include "../source/memory.h"
#include "watch.h"

/* Far apart, since a change of rate costs all that has been learnt. */
#define FEWEST_PAGES (PMM_WATCHED_PAGES / 24)
#define FIRST_PAGES (PMM_WATCHED_PAGES * 3 / 4)
#define MIN_REGION_PAGES 4

static void start(struct pmm_watch *watch, u32 shift)
{
	memset(watch->buckets, 0, sizeof(watch->buckets));
	memset(&watch->region_pages, 0, sizeof(watch->region_pages));
	for (u32 i = 0; i < PMM_WATCHED_PAGES; i++) {
		watch->pages[i].page = PMM_NO_ID;
		watch->pages[i].next = i;
	}
	watch->free = PMM_WATCHED_PAGES;
	for (u32 i = 0; i < PMM_WATCHED_REGIONS; i++)
		pmm_region_init(&watch->regions[i].curves,
				&watch->region_pages);
	watch->shift = shift;
	/* Time moves by so much at once, so a lifetime is never steadier. */
	watch->predictor.threshold = max(64U, 2U << shift);
}

struct pmm_watch *pmm_watch_create(struct pmm_samples *samples,
				   const struct pmm_stack *stack, u32 shift)
{
	struct pmm_watch *watch = pmm_alloc(sizeof(*watch));

	if (!watch)
		return NULL;
	watch->samples = samples;
	watch->stack = stack;
	pmm_predictor_init(&watch->predictor, PMM_PREDICT_TUNED);
	start(watch, shift);
	return watch;
}

static void restart(struct pmm_watch *watch, u32 least_shift)
{
	u64 pages = pmm_stack_pages(watch->stack);
	u32 shift = max(least_shift, watch->stack->shift);

	while (pages >> shift > FIRST_PAGES)
		shift++;
	start(watch, min_t(u32, shift, PMM_MAX_SHIFT));
}

/* The link that leads to page @id, or else the 0 that ends its chain. */
static u16 *link_to(struct pmm_watch *watch, u32 id)
{
	u16 *link = &watch->buckets[id % PMM_WATCHED_PAGES];

	while (*link && watch->pages[*link - 1].page != id)
		link = &watch->pages[*link - 1].next;
	return link;
}

static struct pmm_watched *find_or_add(struct pmm_watch *watch, u32 id)
{
	u16 *link = link_to(watch, id);

	if (!*link && watch->free) {
		*link = watch->free;
		watch->free = watch->pages[*link - 1].next;
		watch->pages[*link - 1] = (struct pmm_watched){ .page = id };
	}
	return *link ? &watch->pages[*link - 1] : NULL;
}

void pmm_watch_remove(struct pmm_watch *watch, u32 id)
{
	u16 *link = link_to(watch, id), number = *link;
	struct pmm_watched *watched;

	if (!number)
		return;
	watched = &watch->pages[number - 1];
	pmm_region_leave(&watch->region_pages, number - 1);
	*link = watched->next;
	watched->page = PMM_NO_ID;
	watched->next = watch->free;
	watch->free = number;
}

/* The mapping that @reference went through, or else its file. */
static struct pmm_extent surroundings(struct pmm_watch *watch,
				      const struct pmm_reference *reference)
{
	struct pmm_page *page =
		pmm_page(&watch->samples->pages, reference->page);
	struct pmm_extent whole = { .pid = reference->pid };

	if (pmm_page_is_file(page)) {
		struct pmm_file *file =
			pmm_files_of_key(&watch->samples->files, page->key);

		whole.device = file->name.device;
		whole.inode = file->name.inode;
		whole.pages =
			ALIGN(file->last_index + 1, BIT_ULL(watch->shift));
	}
	if (reference->address) {
		whole.address = reference->mapping_start;
		whole.index =
			reference->index -
			((reference->address - whole.address) >> PAGE_SHIFT);
		whole.pages = (reference->mapping_end - whole.address) >>
			      PAGE_SHIFT;
	}
	return whole;
}

/* The part of @whole that the sample at @index stands for. */
static struct pmm_extent run_within(struct pmm_extent whole, u64 index,
				    u32 shift)
{
	u64 aligned = index >> shift << shift;
	u64 first = max(aligned, whole.index);
	u64 end = min(aligned + BIT_ULL(shift), whole.index + whole.pages);

	if (whole.address)
		whole.address += (first - whole.index) << PAGE_SHIFT;
	whole.index = first;
	whole.pages = end - first;
	return whole;
}

/* Mappings grow, shrink and merge: any overlap makes it the same one. */
static bool is_same_place(const struct pmm_extent *a,
			  const struct pmm_extent *b)
{
	if (a->device || b->device)
		return a->device == b->device && a->inode == b->inode;
	return a->pid == b->pid &&
	       a->address < b->address + (b->pages << PAGE_SHIFT) &&
	       b->address < a->address + (a->pages << PAGE_SHIFT);
}

static struct pmm_region *region_at(struct pmm_watch *watch,
				    const struct pmm_extent *place)
{
	struct pmm_watched_region *spare = NULL;

	for (u32 i = 1; i < PMM_WATCHED_REGIONS; i++) {
		struct pmm_watched_region *region = &watch->regions[i];

		if (!region->curves.counts.pages) {
			spare = spare ?: region;
		} else if (is_same_place(&region->place, place)) {
			region->place = *place;
			return &region->curves;
		}
	}
	if (!spare || place->pages >> watch->shift < MIN_REGION_PAGES)
		return &watch->regions[0].curves;
	spare->place = *place;
	pmm_region_init(&spare->curves, &watch->region_pages);
	return &spare->curves;
}

static void follow_lifetime(struct pmm_watch *watch,
			    struct pmm_watched *watched, bool fault)
{
	u32 lifetime;

	if (pmm_watch_is_dead(watch, watched)) {
		pmm_predict_outcome(&watch->predictor, fault);
		watched->predicted = false;
	}
	if (!fault) {
		pmm_predict_use(&watched->life, watch->now);
		return;
	}
	watch->now += BIT(watch->shift);
	lifetime = pmm_predict_fault(&watch->predictor, &watched->life,
				     watch->now);
	watched->predicted = lifetime != PMM_NO_PREDICTION;
	watched->death = watch->now + lifetime;
}

void pmm_watch_touch(struct pmm_watch *watch,
		     const struct pmm_reference *reference, u64 distance,
		     bool in_order)
{
	struct pmm_watched *watched;
	struct pmm_extent whole;

	if (watch->shift < watch->stack->shift)
		restart(watch, 0);
	if (pmm_page(&watch->samples->pages, reference->page)->level <
	    watch->shift)
		return;
	watched = find_or_add(watch, reference->page);
	if (!watched) {
		if (watch->shift < PMM_MAX_SHIFT)
			restart(watch, watch->shift + 1);
		return;
	}
	whole = surroundings(watch, reference);
	watched->run = run_within(whole, reference->index, watch->shift);
	follow_lifetime(watch, watched, !distance || distance > watch->frames);
	pmm_region_touch(region_at(watch, &whole), &watch->region_pages,
			 watched - watch->pages, in_order);
}

/* A region that has gone quiet makes room, if all are taken. */
static void drop_quiet_region(struct pmm_watch *watch)
{
	struct pmm_region *quiet = NULL;

	for (u32 i = 1; i < PMM_WATCHED_REGIONS; i++) {
		struct pmm_region *region = &watch->regions[i].curves;

		if (!region->counts.pages)
			return;
		if (!region->counts.first_touches &&
		    !pmm_region_misses(&region->counts, PMM_LRU, 0))
			quiet = region;
	}
	for (u32 i = 0; quiet && i < PMM_WATCHED_PAGES; i++)
		if (watch->region_pages.regions[i] == quiet)
			pmm_region_leave(&watch->region_pages, i);
}

void pmm_watch_review(struct pmm_watch *watch,
		      const struct pmm_options *options, u64 frames, u64 now_ns)
{
	watch->frames = frames;
	watch->predictor.margin =
		min_t(u64, frames / PMM_MARGIN_PART, PMM_MAX_LIFETIME);
	if (now_ns - watch->faded_ns < (u64)options->epoch_ms * NSEC_PER_MSEC)
		return;
	watch->faded_ns = now_ns;
	for (u32 i = 0; i < PMM_WATCHED_REGIONS; i++)
		if (watch->regions[i].curves.counts.pages)
			pmm_region_fade(&watch->regions[i].curves.counts,
					max(options->epochs / 2, 2U));
	drop_quiet_region(watch);
	if (watch->shift > watch->stack->shift &&
	    pmm_stack_pages(watch->stack) >> watch->shift < FEWEST_PAGES)
		restart(watch, 0);
}
