// SPDX-License-Identifier: GPL-2.0
#include "space.h"

#include "core/sample.h"

/* Without mappings, adjacent runs of 2^this pages form a region. */
#define CLUSTER_SHIFT 12
#define MAX_CLUSTERS 256

/* A page is looked up among only so many of its process's newest ranges. */
#define MAX_RANGES 4096

#define PLAIN_SALT 0x5eed

/* How many references ahead space_pages() asks for memory. */
#define LOOKUP_LEAD 32

static u32 object_for(struct space *space, struct keymap *map, u32 high,
		      u64 low, struct space_object object)
{
	u32 found = keymap_get(map, high, low);

	if (found != KEYMAP_NONE)
		return found;
	RESERVE(space->objects, space->object_capacity, space->nr_objects + 1);
	space->objects[space->nr_objects] = object;
	keymap_set(map, high, low, space->nr_objects);
	return space->nr_objects++;
}

static u32 process_object(struct space *space, u32 pid)
{
	return object_for(space, &space->processes, 0, pid,
			  (struct space_object){ .pid = pid });
}

static u32 add_region(struct space *space, const char *name,
		      struct space_region region)
{
	u32 number = page_table_add_region(&space->table, name,
					   region.end - region.first,
					   region.kind == REGION_FILE);

	RESERVE(space->regions, space->region_capacity, number + 1);
	space->regions[number] = region;
	return number;
}

static void rename_region(struct space *space, u32 region, const char *name)
{
	free((char *)space->table.regions[region].name);
	space->table.regions[region].name = must_strdup(name);
}

static u32 file_object(struct space *space, u32 device, u64 inode)
{
	u32 object = object_for(space, &space->files, device, inode,
				(struct space_object){ .file = true,
						       .device = device,
						       .inode = inode });

	if (!space->objects[object].region) {
		char *name = must_format("[inode %llu]", inode);

		space->objects[object].region =
			add_region(space, name,
				   (struct space_region){ .kind = REGION_FILE,
							  .object = object });
		free(name);
	}
	return object;
}

void space_init(struct space *space, u32 shift, u64 page_bytes)
{
	memset(space, 0, sizeof(*space));
	page_table_init(&space->table, shift);
	space->page_shift = pmm_log2(page_bytes);
	RESERVE(space->regions, space->region_capacity, OTHER_REGION + 1);
	process_object(space, 0);
}

void space_destroy(struct space *space)
{
	page_table_destroy(&space->table);
	keymap_clear(&space->ids);
	keymap_clear(&space->processes);
	keymap_clear(&space->files);
	keymap_clear(&space->clusters);
	free(space->objects);
	free(space->regions);
	free(space->freed);
}

/* The newest region from @newest on that holds page @index, or 0. */
static u32 find_range(const struct space *space, u32 newest, u64 index)
{
	for (u32 left = MAX_RANGES; newest && left; left--) {
		const struct space_region *region = &space->regions[newest];

		if (index >= region->first && index < region->end)
			return newest;
		newest = region->older;
	}
	return 0;
}

static u32 find_cluster(struct space *space, u32 object, u64 index)
{
	struct keymap *clusters = &space->clusters;
	u64 run = index >> CLUSTER_SHIFT;
	u32 region = keymap_get(clusters, object, run);
	char *name;

	if (region != KEYMAP_NONE)
		return region;
	region = pmm_min(keymap_get(clusters, object, run - 1),
			 keymap_get(clusters, object, run + 1));
	if (region == KEYMAP_NONE) {
		if (space->nr_clusters == MAX_CLUSTERS)
			return OTHER_REGION;
		space->nr_clusters++;
		name = must_format("[near 0x%llx]", index << space->page_shift);
		region = add_region(space, name,
				    (struct space_region){ .object = object });
		free(name);
	}
	keymap_set(clusters, object, run, region);
	return region;
}

static void set_region(struct space *space, u32 page, u32 region, u64 index)
{
	space->table.pages[page].region = region;
	space->table.pages[page].offset = index - space->regions[region].first;
}

/* @index is the page's number in @process. */
static void place_page(struct space *space, u32 page, u32 process, u64 index)
{
	const struct pathmm_page *at = &space->table.pages[page];
	u32 region = find_range(space, space->objects[process].names, index);

	if (!region && space->objects[at->object].file) {
		region = space->objects[at->object].region;
		index = at->index;
	}
	if (!region)
		region = find_range(space, space->objects[process].mappings,
				    index);
	set_region(space, page, region ?: find_cluster(space, process, index),
		   index);
}

static struct space_region range_of(struct space *space, enum region_kind kind,
				    u64 pid, u64 start, u64 end)
{
	return (struct space_region){
		.kind = kind,
		.object = process_object(space, pid),
		.first = start >> space->page_shift,
		.end = ((end - 1) >> space->page_shift) + 1,
	};
}

static void note_file(struct space *space, const struct trace_mapping *map)
{
	u32 file = file_object(space, map->device, map->inode);

	rename_region(space, space->objects[file].region, map->path);
}

static void note_mapping(struct space *space, const struct trace_mapping *map)
{
	struct space_region range =
		range_of(space, REGION_MAPPING, map->pid, map->start, map->end);
	const char *name = *map->path ? map->path : "[anon]";
	u32 known;

	range.older = space->objects[range.object].mappings;
	/* The heap grows, and stays one region. */
	known = find_range(space, range.older, range.first);
	if (known && space->regions[known].first == range.first &&
	    !strcmp(space->table.regions[known].name, name)) {
		space->regions[known].end = range.end;
		space->table.regions[known].pages = range.end - range.first;
		return;
	}
	known = add_region(space, name, range);
	space->objects[range.object].mappings = known;
}

static void note_name(struct space *space, const struct trace_region *named)
{
	struct space_region range = range_of(space, REGION_NAMED, named->pid,
					     named->start, named->end);
	u32 region;

	range.older = space->objects[range.object].names;
	region = find_range(space, range.older, range.first);
	if (region && space->regions[region].first == range.first &&
	    space->regions[region].end == range.end &&
	    !strcmp(space->table.regions[region].name, named->name))
		return;
	region = add_region(space, named->name, range);
	space->objects[range.object].names = region;
	for (u32 page = 0; page < space->table.count; page++) {
		const struct pathmm_page *at = &space->table.pages[page];

		if (at->object == range.object && at->index >= range.first &&
		    at->index < range.end)
			set_region(space, page, region, at->index);
	}
}

void space_note(struct space *space, const struct trace_event *event)
{
	if (event->type == TRACE_MAPPING && event->mapping.inode &&
	    *event->mapping.path)
		note_file(space, &event->mapping);
	if (event->type == TRACE_MAPPING &&
	    event->mapping.start < event->mapping.end)
		note_mapping(space, &event->mapping);
	if (event->type == TRACE_REGION &&
	    event->region.start < event->region.end)
		note_name(space, &event->region);
}

static u32 add_recorded_page(struct space *space,
			     const struct pathmm_trace_record *record)
{
	u32 process = process_object(space, record->pid);
	bool file = record->flags & PATHMM_TRACE_FILE;
	u32 object = file ? file_object(space, record->device, record->inode) :
			    process;
	u32 page = page_table_add(&space->table, object, record->index);

	place_page(space, page, process,
		   record->address || file ?
			   record->address >> space->page_shift :
			   record->index);
	return page;
}

bool space_record(struct space *space, u64 cgroup,
		  const struct pathmm_trace_record *record,
		  struct page_ref *ref)
{
	ref->page = keymap_get(&space->ids, record->id, cgroup);
	if (record->type == PATHMM_TRACE_ACCESS &&
	    record->level >= space->table.shift) {
		/* A known number is a new page if its free was dropped. */
		if (ref->page == KEYMAP_NONE ||
		    record->flags & PATHMM_TRACE_FIRST) {
			ref->page = add_recorded_page(space, record);
			keymap_set(&space->ids, record->id, cgroup, ref->page);
		}
		ref->flags = record->flags & PATHMM_TRACE_DIRTY ? REF_WRITE : 0;
		return true;
	}
	if (ref->page == KEYMAP_NONE || (record->type != PATHMM_TRACE_FREE &&
					 record->type != PATHMM_TRACE_FORGET))
		return false;
	keymap_remove(&space->ids, record->id, cgroup);
	RESERVE(space->freed, space->freed_capacity, space->nr_freed + 1);
	space->freed[space->nr_freed++] = ref->page;
	ref->flags = REF_FREE;
	return true;
}

void space_recycle(struct space *space)
{
	while (space->nr_freed)
		page_table_remove(&space->table,
				  space->freed[--space->nr_freed]);
}

size_t space_pages(struct space *space, const struct trace_pages *pages,
		   struct page_ref *refs)
{
	struct keymap *places = &space->table.places;
	u32 shift = space->table.shift;
	u64 numbers[TRACE_BATCH];
	u32 homes[TRACE_BATCH];
	size_t count = 0;

	keymap_reserve(places, pages->count + 1);
	for (size_t i = 0; i < pages->count; i++) {
		u64 index = pages->numbers[i];

		if (shift && pmm_sample_level(PLAIN_SALT, index) < shift)
			continue;
		numbers[count] = index;
		homes[count] = keymap_home(places, 0, index >> shift);
		refs[count++].flags = pages->writes[i] ? REF_WRITE : 0;
	}
	for (size_t i = 0; i < count; i++) {
		u32 stored;

		if (i + LOOKUP_LEAD < count)
			__builtin_prefetch(
				&places->slots[homes[i + LOOKUP_LEAD]]);
		stored = keymap_probe(places, homes[i], 0, numbers[i] >> shift)
				 ->stored;
		refs[i].page = stored - 1;
		if (stored)
			continue;
		refs[i].page = page_table_add(&space->table, 0, numbers[i]);
		place_page(space, refs[i].page, 0, numbers[i]);
	}
	return count;
}
