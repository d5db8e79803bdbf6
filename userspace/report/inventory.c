// SPDX-License-Identifier: GPL-2.0
#include "inventory.h"

#include "internal.h"
#include "processes.h"
#include "trace/maps.h"
#include "trace/open_files.h"

struct clerk {
	struct inventory *inventory;
	struct maps_watch *maps;
	struct open_files files;
	struct processes processes;
	/* From a file, or from a process and a mapping's start, to its holder. */
	struct keymap of_file, of_mapping;
	struct keymap visited;
};

static void note_mapping(void *context, struct trace_event *event)
{
	const struct trace_mapping *map = &event->mapping;
	struct clerk *clerk = context;
	u32 number = keymap_get(&clerk->of_file, map->device, map->inode);
	struct holder *holder;

	processes_note(&clerk->processes, event);
	if (number == KEYMAP_NONE)
		return;
	holder = &clerk->inventory->items[number];
	holder->name = holder->name ?: must_strdup(map->path);
	holder->place.pid = holder->place.pid ?: map->pid;
}

/* Learns a process's mappings, and the names of the files that are known. */
static void visit(struct clerk *clerk, u32 pid)
{
	if (!pid || keymap_get(&clerk->visited, 0, pid) != KEYMAP_NONE)
		return;
	keymap_set(&clerk->visited, 0, pid, 0);
	maps_watch_cover(clerk->maps, pid, 1, 0);
	open_files_list(&clerk->files, pid);
}

static struct holder *holder_for(struct clerk *clerk, struct keymap *map,
				 u32 high, u64 low, struct pathmm_extent place)
{
	struct inventory *inventory = clerk->inventory;

	if (keymap_get(map, high, low) == KEYMAP_NONE) {
		RESERVE(inventory->items, inventory->capacity,
			inventory->count + 1);
		inventory->items[inventory->count].place = place;
		keymap_set(map, high, low, inventory->count++);
	}
	return &inventory->items[keymap_get(map, high, low)];
}

static struct holder *file_of(struct clerk *clerk,
			      const struct pathmm_extent *pages)
{
	return holder_for(clerk, &clerk->of_file, pages->device, pages->inode,
			  (struct pathmm_extent){ .device = pages->device,
						  .inode = pages->inode,
						  .pid = pages->pid });
}

static struct holder *holder_of(struct clerk *clerk,
				const struct pathmm_extent *pages)
{
	static const struct range gone = { .name = "[unmapped]" };
	const struct range *range;
	struct holder *holder;

	visit(clerk, pages->pid);
	if (pages->device)
		return file_of(clerk, pages);
	range = processes_mapping(&clerk->processes, pages->pid, pages->address) ?:
			&gone;
	holder = holder_for(clerk, &clerk->of_mapping, pages->pid, range->start,
			    (struct pathmm_extent){ range->start,
						    range->end - range->start,
						    .pid = pages->pid });
	/* What a process has changed in a private mapping of a file is its own. */
	if (!holder->name && range->inode)
		holder->name = must_format("[copy of %s]", range->name);
	else if (!holder->name)
		holder->name = *range->name ? must_strdup(range->name) :
					      must_format("[anon 0x%llx]",
							  range->start);
	return holder;
}

/* A file that is only read has no process in the module's stack. */
static void visit_members(struct clerk *clerk,
			  const struct pathmm_cgroup *cgroup)
{
	char *line = must_format("%s/cgroup.procs", cgroup->dir);
	size_t room = strlen(line) + 1;
	FILE *file = fopen(line, "re");

	while (file && getline(&line, &room, file) > 0)
		visit(clerk, strtoul(line, NULL, 10));
	if (file)
		fclose(file);
	free(line);
}

static void count(struct clerk *clerk, const struct pathmm_regions *regions)
{
	const struct pathmm_extents *stack = clerk->inventory->stack,
				    *dead = clerk->inventory->dead;

	/* Files first, since each process is asked for their names only once. */
	for (size_t i = 0; i < stack->count; i++)
		if (stack->items[i].device)
			file_of(clerk, &stack->items[i]);
	for (size_t i = 0; i < stack->count; i++) {
		const struct pathmm_extent *page = &stack->items[i];
		struct holder *holder = holder_of(clerk, page);

		holder->used_bytes += page->length;
		if (page->depth <= dead->memory_bytes)
			holder->kept_bytes += page->length;
	}
	for (size_t i = 0; i < dead->count; i++)
		holder_of(clerk, &dead->items[i])->dead_bytes +=
			dead->items[i].length;
	for (size_t i = 0; i < regions->count; i++) {
		const struct pathmm_extent *place = &regions->items[i].place;

		if (place->address || place->device)
			holder_of(clerk, place)->pattern =
				regions->items[i].pattern;
	}
}

static void finish(struct holder *holder)
{
	char *path = must_format("/proc/%u/comm", holder->place.pid);

	libpathmm_read_text(path, holder->process, sizeof(holder->process));
	free(path);
	if (!holder->name)
		holder->name = must_format("[inode %llu on device %u]",
					   (u64)holder->place.inode,
					   holder->place.device);
	/* The two lists are not read at one instant, nor sampled at one rate. */
	holder->dead_bytes = pmm_min(holder->dead_bytes, holder->kept_bytes);
}

static int compare_holders(const void *a, const void *b)
{
	const struct holder *x = a, *y = b;

	return order_of(y->used_bytes, x->used_bytes) ?:
							strcmp(x->name, y->name);
}

bool inventory_take(struct inventory *inventory,
		    const struct pathmm_cgroup *cgroup)
{
	struct clerk clerk = { inventory,
			       .files = { note_mapping, .context = &clerk } };
	struct pathmm_regions *regions;

	*inventory = (struct inventory){ 0 };
	if (pathmm_stack_read(cgroup, &inventory->stack) ||
	    pathmm_dead_read(cgroup, &inventory->dead) ||
	    pathmm_regions_read(cgroup, &regions))
		return false;
	clerk.maps = maps_watch_create(note_mapping, &clerk);
	count(&clerk, regions);
	visit_members(&clerk, cgroup);
	for (size_t i = 0; i < inventory->count; i++)
		finish(&inventory->items[i]);
	if (inventory->count)
		qsort(inventory->items, inventory->count,
		      sizeof(*inventory->items), compare_holders);
	pathmm_regions_free(regions);
	maps_watch_destroy(clerk.maps);
	open_files_destroy(&clerk.files);
	processes_destroy(&clerk.processes);
	keymap_clear(&clerk.of_file);
	keymap_clear(&clerk.of_mapping);
	keymap_clear(&clerk.visited);
	return true;
}

void inventory_destroy(struct inventory *inventory)
{
	for (size_t i = 0; i < inventory->count; i++)
		free(inventory->items[i].name);
	free(inventory->items);
	pathmm_extents_free(inventory->stack);
	pathmm_extents_free(inventory->dead);
}
