// SPDX-License-Identifier: GPL-2.0
#include "atlas.h"

#include <stdio.h>

/* Unnamed pages this far apart are in different regions, if few enough are. */
#define MIN_GAP_PAGES 256
#define MAX_CLUSTERS 16

/* Files get odd numbers. */
static u32 find_object(const struct atlas *atlas, struct space_object object)
{
	u32 number = object.file ? keymap_get(&atlas->files, object.device,
					      object.inode) :
				   keymap_get(&atlas->processes, 0, object.pid);

	return number == KEYMAP_NONE ? NOWHERE : 2 * number + object.file;
}

static u32 add_object(struct atlas *atlas, struct space_object object)
{
	if (object.file)
		keymap_number(&atlas->files, object.device, object.inode);
	else
		keymap_number(&atlas->processes, 0, object.pid);
	return find_object(atlas, object);
}

u32 atlas_find(const struct atlas *atlas, struct location location)
{
	return keymap_get(&atlas->numbers, find_object(atlas, location.object),
			  location.index >> atlas->shift);
}

static enum label_kind kind_of(const struct atlas *atlas,
			       const struct place *place)
{
	return atlas->labels.items[place->label].kind;
}

void atlas_add(struct atlas *atlas, struct location location,
	       enum label_kind kind, const char *text)
{
	struct place place = { .run = location.index >> atlas->shift,
			       .object = add_object(atlas, location.object) };
	u32 number = keymap_number(&atlas->numbers, place.object, place.run);

	if (number == atlas->nr_places) {
		RESERVE(atlas->places, atlas->place_capacity, number + 1UL);
		atlas->nr_places++;
	} else if (kind < kind_of(atlas, &atlas->places[number])) {
		return;
	}
	place.label = names_number(&atlas->labels, kind, text);
	atlas->places[number] = place;
}

/* Until rows are cut, a place's row holds its region. */
static int compare_places(const void *a, const void *b)
{
	const struct place *x = a, *y = b;

	return order_of(x->row, y->row)		      ?:
		       order_of(x->object, y->object) ?:
							order_of(x->run, y->run);
}

static void sort_places(struct atlas *atlas)
{
	qsort(atlas->places, atlas->nr_places, sizeof(*atlas->places),
	      compare_places);
}

/* Counts the clusters that @gap leaves, and gives them labels if @label. */
static u32 split_clusters(struct atlas *atlas, u64 gap, bool label)
{
	const struct place *previous = NULL;
	u32 count = 0, number = 0;

	for (u32 i = 0; i < atlas->nr_places; i++) {
		struct place *place = &atlas->places[i];
		char text[16];

		if (kind_of(atlas, place) != LABEL_CLUSTER)
			continue;
		if (!previous || previous->object != place->object ||
		    place->run - previous->run > gap) {
			snprintf(text, sizeof(text), "%u", count++);
			if (label)
				number = names_number(&atlas->labels,
						      LABEL_CLUSTER, text);
		}
		if (label)
			place->label = number;
		previous = place;
	}
	return count;
}

static void label_clusters(struct atlas *atlas)
{
	u64 gap = pmm_max(MIN_GAP_PAGES >> atlas->shift, 4);

	while (gap << 2 && split_clusters(atlas, gap, false) > MAX_CLUSTERS)
		gap <<= 2;
	split_clusters(atlas, gap, true);
}

/* Beyond MAX_REGIONS, the smallest become one. */
static void merge_small_labels(struct atlas *atlas)
{
	u32 count = atlas->labels.count, used = 0, rest;
	struct ranked *labels = must_alloc(count, sizeof(*labels));
	bool *kept = must_alloc(count, sizeof(*kept));

	for (u32 i = 0; i < atlas->nr_places; i++) {
		struct ranked *label = &labels[atlas->places[i].label];

		label->item = atlas->places[i].label;
		used += !label->weight++;
	}
	if (used > MAX_REGIONS) {
		char *text = must_format("[%u smaller regions]",
					 used - MAX_REGIONS + 1);

		rest = names_number(&atlas->labels, LABEL_REST, text);
		free(text);
		rank(labels, count);
		for (u32 i = 0; i < MAX_REGIONS - 1; i++)
			kept[labels[i].item] = true;
		for (u32 i = 0; i < atlas->nr_places; i++)
			if (!kept[atlas->places[i].label])
				atlas->places[i].label = rest;
	}
	free(labels);
	free(kept);
}

/* Anonymous memory by address, then files as they came, then the rest. */
static u64 position_of(const struct atlas *atlas, const struct place *first)
{
	if (kind_of(atlas, first) == LABEL_REST)
		return UINT64_MAX;
	return place_in_file(first) ? 1ULL << 63 | first->object :
				      first->run >> 1;
}

static void order_regions(struct atlas *atlas)
{
	u32 *region_of = must_alloc(atlas->labels.count, sizeof(*region_of));
	struct ranked order[MAX_REGIONS];

	for (u32 i = 0; i < atlas->nr_places; i++) {
		const struct place *place = &atlas->places[i];

		if (!region_of[place->label]++)
			order[atlas->nr_regions++] =
				(struct ranked){ ~position_of(atlas, place),
						 place->label };
	}
	rank(order, atlas->nr_regions);
	for (u32 i = 0, first = 0; i < atlas->nr_regions; i++) {
		u32 label = order[i].item;

		atlas->regions[i] =
			(struct atlas_region){ label, first, region_of[label] };
		first += region_of[label];
		region_of[label] = i;
	}
	for (u32 i = 0; i < atlas->nr_places; i++)
		atlas->places[i].row = region_of[atlas->places[i].label];
	free(region_of);
}

static void cut_rows(struct atlas *atlas, u32 max_rows)
{
	/* Each region may end in a row that is not full. */
	u32 full_rows = pmm_max(max_rows - atlas->nr_regions, 1);
	u32 height = atlas->nr_places <= max_rows ?
			     1 :
			     (atlas->nr_places + full_rows - 1) / full_rows;
	struct atlas_row *row = NULL;

	atlas->rows = must_alloc(max_rows, sizeof(*atlas->rows));
	for (u32 i = 0; i < atlas->nr_places; i++) {
		struct place *place = &atlas->places[i];

		if (!row || row->places == height ||
		    row->region != place->row) {
			row = &atlas->rows[atlas->nr_rows++];
			*row = (struct atlas_row){ .first_place = i,
						   .region = place->row };
		}
		row->places++;
		place->row = atlas->nr_rows - 1;
		keymap_set(&atlas->numbers, place->object, place->run, i);
	}
}

void atlas_finish(struct atlas *atlas, u32 max_rows)
{
	if (!atlas->nr_places)
		return;
	sort_places(atlas);
	label_clusters(atlas);
	merge_small_labels(atlas);
	order_regions(atlas);
	sort_places(atlas);
	cut_rows(atlas, max_rows);
}

void atlas_destroy(struct atlas *atlas)
{
	names_destroy(&atlas->labels);
	keymap_clear(&atlas->processes);
	keymap_clear(&atlas->files);
	keymap_clear(&atlas->numbers);
	free(atlas->places);
	free(atlas->rows);
}

struct spot locate_anew(struct locator *locator, struct page_ref ref)
{
	const struct atlas *atlas = locator->atlas;
	u32 place = atlas_find(atlas, location_of(locator->space, ref.page));
	u32 row = place == NOWHERE ? 0 : atlas->places[place].row;

	RESERVE(locator->spots, locator->capacity, ref.page + 1UL);
	locator->spots[ref.page] =
		(struct spot){ ref.flags & REF_FREE ? 0 : place + 1, row };
	return (struct spot){ place, row };
}
