/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The address axis. Touched places are grouped into regions by their labels,
 * laid end to end without the gaps, and cut into rows. It holds for every pass
 * over a trace, at the rate at which it was drawn or at a coarser one.
 */
#ifndef PATHMM_REPORT_ATLAS_H
#define PATHMM_REPORT_ATLAS_H

#include "names.h"
#include "trace/space.h"

#define MAX_REGIONS 48
#define NOWHERE KEYMAP_NONE

/* From the least telling to the most. The page knows them by number. */
enum label_kind {
	LABEL_CLUSTER,
	LABEL_MAPPING,
	LABEL_FILE,
	LABEL_SYMBOL,
	LABEL_NAMED,
	LABEL_REST,
};

/* A page of a process or of a file. */
struct location {
	struct space_object object;
	u64 index;
};

/* A run of 2^shift pages. */
struct place {
	u64 run;
	u32 object;
	u32 label;
	u32 row;
};

struct atlas_row {
	u32 first_place;
	u32 places;
	u32 region;
};

struct atlas_region {
	u32 label;
	u32 first_place;
	u32 places;
};

/* Set @shift and zero the rest. Places move until atlas_finish(). */
struct atlas {
	u32 shift;
	struct names labels;
	struct place *places;
	u32 nr_places;
	struct atlas_row *rows;
	u32 nr_rows;
	struct atlas_region regions[MAX_REGIONS];
	u32 nr_regions;
	/* private: */
	struct keymap processes, files, numbers;
	size_t place_capacity;
};

/* A place keeps the most telling of its labels. A cluster's has no text. */
void atlas_add(struct atlas *atlas, struct location location,
	       enum label_kind kind, const char *text);

/* @max_rows is at least 2 * MAX_REGIONS. */
void atlas_finish(struct atlas *atlas, u32 max_rows);
void atlas_destroy(struct atlas *atlas);

/* A place's number, or NOWHERE. */
u32 atlas_find(const struct atlas *atlas, struct location location);

static inline bool place_in_file(const struct place *place)
{
	return place->object & 1;
}

static inline struct location location_of(const struct space *space, u32 page)
{
	const struct pathmm_page *at = &space->table.pages[page];

	return (struct location){ space->objects[at->object], at->index };
}

struct spot {
	u32 place;
	u32 row;
};

/* Remembers where the pages of one pass are. Set the first two; free @spots. */
struct locator {
	const struct atlas *atlas;
	const struct space *space;
	/* Indexed by page, with the place plus one. */
	struct spot *spots;
	size_t capacity;
};

struct spot locate_anew(struct locator *locator, struct page_ref ref);

/* Give it frees too. The place is NOWHERE if the trace has grown meanwhile. */
static inline struct spot locate(struct locator *locator, struct page_ref ref)
{
	struct spot spot;

	if (ref.page >= locator->capacity || (ref.flags & REF_FREE) ||
	    !locator->spots[ref.page].place)
		return locate_anew(locator, ref);
	spot = locator->spots[ref.page];
	spot.place--;
	return spot;
}

#endif
