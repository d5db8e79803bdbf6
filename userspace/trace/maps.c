// SPDX-License-Identifier: GPL-2.0
#include "maps.h"

#include <stdio.h>
#include <sys/sysmacros.h>

#include "base/keymap.h"

/* Reading takes the process's mmap lock, so it is done sparingly. */
#define MIN_INTERVAL_NS 50000000ULL
/* An address that is covered may have been mapped anew. */
#define MAX_INTERVAL_NS 2000000000ULL
/* Beyond this, all are forgotten and those still alive are read again. */
#define MAX_PROCESSES 8192

struct known_mapping {
	u64 start, end, digest;
	bool anonymous;
};

struct process {
	/* Ascending. */
	struct known_mapping *mappings;
	size_t count, capacity;
	u64 read_ns;
};

struct maps_watch {
	void (*emit)(void *context, struct trace_event *event);
	void *context;
	struct keymap numbers;
	struct process *processes;
	size_t capacity;
};

struct maps_watch *maps_watch_create(void (*emit)(void *context,
						  struct trace_event *event),
				     void *context)
{
	struct maps_watch *watch = must_alloc(1, sizeof(*watch));

	watch->emit = emit;
	watch->context = context;
	return watch;
}

static void forget_all(struct maps_watch *watch)
{
	for (size_t i = 0; i < watch->numbers.count; i++) {
		free(watch->processes[i].mappings);
		watch->processes[i] = (struct process){ 0 };
	}
	keymap_clear(&watch->numbers);
}

void maps_watch_destroy(struct maps_watch *watch)
{
	forget_all(watch);
	free(watch->processes);
	free(watch);
}

static int compare_address(const void *key, const void *element)
{
	const struct known_mapping *mapping = element;
	u64 address = *(const u64 *)key;

	return address < mapping->start ? -1 : address >= mapping->end;
}

static const struct known_mapping *find_mapping(const struct process *process,
						u64 address)
{
	if (!process->count)
		return NULL;
	return bsearch(&address, process->mappings, process->count,
		       sizeof(*process->mappings), compare_address);
}

static bool parse_line(char *line, struct trace_mapping *map)
{
	unsigned int major, minor;
	int path = 0;
	char mode[5];

	/* NOLINTNEXTLINE(cert-err34-c): the kernel wrote these numbers. */
	if (sscanf(line, "%llx-%llx %4s %llx %x:%x %llu %n", &map->start,
		   &map->end, mode, &map->offset, &major, &minor, &map->inode,
		   &path) != 7)
		return false;
	map->device = makedev(major, minor);
	map->flags = (strchr(mode, 'r') ? TRACE_MAPPING_READ : 0) |
		     (strchr(mode, 'w') ? TRACE_MAPPING_WRITE : 0) |
		     (strchr(mode, 'x') ? TRACE_MAPPING_EXEC : 0) |
		     (strchr(mode, 's') ? TRACE_MAPPING_SHARED : 0);
	line[strcspn(line, "\n")] = 0;
	map->path = path ? line + path : "";
	return true;
}

static void read_mappings(struct maps_watch *watch, u32 pid,
			  struct process *process)
{
	struct trace_event event = { .type = TRACE_MAPPING,
				     .time_ns = process->read_ns,
				     .mapping.pid = pid };
	struct process now = { .read_ns = process->read_ns };
	char *line = must_format("/proc/%u/maps", pid);
	size_t room = strlen(line) + 1;
	FILE *file = fopen(line, "re");

	while (file && getline(&line, &room, file) > 0) {
		const struct known_mapping *known;
		u64 digest = hash_text(line);

		if (!parse_line(line, &event.mapping))
			continue;
		RESERVE(now.mappings, now.capacity, now.count + 1);
		now.mappings[now.count++] =
			(struct known_mapping){ event.mapping.start,
						event.mapping.end, digest,
						!event.mapping.inode };
		known = find_mapping(process, event.mapping.start);
		if (watch->emit && (!known || known->digest != digest))
			watch->emit(watch->context, &event);
	}
	if (file)
		fclose(file);
	free(line);
	free(process->mappings);
	*process = now;
}

void maps_watch_cover(struct maps_watch *watch, u32 pid, u64 address,
		      u64 now_ns)
{
	u32 number = keymap_get(&watch->numbers, 0, pid);
	struct process *process;

	if (!pid || !address)
		return;
	if (number == KEYMAP_NONE) {
		if (watch->numbers.count == MAX_PROCESSES)
			forget_all(watch);
		number = keymap_number(&watch->numbers, 0, pid);
		RESERVE(watch->processes, watch->capacity, number + 1);
	}
	process = &watch->processes[number];
	if (process->read_ns &&
	    now_ns - process->read_ns < (find_mapping(process, address) ?
						 MAX_INTERVAL_NS :
						 MIN_INTERVAL_NS))
		return;
	process->read_ns = now_ns;
	read_mappings(watch, pid, process);
}

bool maps_watch_is_anonymous(const struct maps_watch *watch, u32 pid,
			     u64 address)
{
	u32 number = keymap_get(&watch->numbers, 0, pid);
	const struct known_mapping *mapping =
		number == KEYMAP_NONE ?
			NULL :
			find_mapping(&watch->processes[number], address);

	return mapping && mapping->anonymous;
}
