// SPDX-License-Identifier: GPL-2.0
#include "processes.h"

/* The first range that ends after @address. */
static size_t first_after(const struct ranges *ranges, u64 address)
{
	size_t low = 0, high = ranges->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (ranges->items[middle].end <= address)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static const struct range *range_at(const struct ranges *ranges, u64 address)
{
	size_t i = first_after(ranges, address);

	return i < ranges->count && ranges->items[i].start <= address ?
		       &ranges->items[i] :
		       NULL;
}

/* What is left of a mapping that was split is recorded again. */
static void replace(struct processes *processes, struct ranges *ranges,
		    struct range range)
{
	size_t first = first_after(ranges, range.start), end = first;
	u32 name;

	if (range.start >= range.end)
		return;
	name = names_number(&processes->names, 0, range.name);
	range.name = processes->names.items[name].text;
	while (end < ranges->count && ranges->items[end].start < range.end)
		end++;
	RESERVE(ranges->items, ranges->capacity, ranges->count + 1);
	memmove(&ranges->items[first + 1], &ranges->items[end],
		(ranges->count - end) * sizeof(range));
	ranges->items[first] = range;
	ranges->count = ranges->count + 1 - (end - first);
}

static struct process *process_for(struct processes *processes, u32 pid)
{
	u32 number = keymap_number(&processes->numbers, 0, pid);

	RESERVE(processes->items, processes->capacity, number + 1UL);
	return &processes->items[number];
}

static const struct process *process_of(const struct processes *processes,
					u32 pid)
{
	static const struct process unknown;
	u32 number = keymap_get(&processes->numbers, 0, pid);

	return number == KEYMAP_NONE ? &unknown : &processes->items[number];
}

void processes_note(struct processes *processes,
		    const struct trace_event *event)
{
	const struct trace_mapping *map = &event->mapping;
	const struct trace_region *region = &event->region;

	if (event->type == TRACE_MAPPING)
		replace(processes, &process_for(processes, map->pid)->mappings,
			(struct range){ map->start, map->end, map->offset,
					map->inode, map->device,
					map->flags & TRACE_MAPPING_SHARED,
					map->path });
	if (event->type == TRACE_REGION)
		replace(processes, &process_for(processes, region->pid)->named,
			(struct range){ .start = region->start,
					.end = region->end,
					.name = region->name });
}

void processes_destroy(struct processes *processes)
{
	for (size_t i = 0; i < processes->numbers.count; i++) {
		free(processes->items[i].mappings.items);
		free(processes->items[i].named.items);
	}
	free(processes->items);
	keymap_clear(&processes->numbers);
	names_destroy(&processes->names);
}

const struct range *processes_mapping(const struct processes *processes,
				      u32 pid, u64 address)
{
	return range_at(&process_of(processes, pid)->mappings, address);
}

const struct range *processes_named(const struct processes *processes, u32 pid,
				    u64 address)
{
	return range_at(&process_of(processes, pid)->named, address);
}

/* The mapping with the head of the file that @address belongs to. */
static const struct range *load_base(const struct ranges *mappings, u64 address)
{
	const struct range *range = range_at(mappings, address);

	if (!range)
		return NULL;
	/* Zeroed data follows its file without a name. */
	if (!range->inode && range > mappings->items &&
	    range[-1].end == range->start)
		range--;
	while (range->offset && range > mappings->items &&
	       range[-1].inode == range->inode)
		range--;
	return range->inode && !range->offset ? range : NULL;
}

const struct image *processes_image(const struct processes *processes, u32 pid,
				    u64 *address)
{
	const struct range *base =
		load_base(&process_of(processes, pid)->mappings, *address);
	const struct image *image = pid ? NULL : processes->program;
	u64 bias = processes->program_bias;

	if (base) {
		image = images_find(processes->images, base->name, base->inode);
		bias = image && image->movable ? base->start - image->start : 0;
	}
	if (!image || *address - bias < image->start ||
	    *address - bias >= image->end)
		return NULL;
	*address -= bias;
	return image;
}
