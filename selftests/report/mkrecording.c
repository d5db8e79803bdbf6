// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: mkrecording FILE <EVENTS
 *
 * Writes a recording from lines of "TYPE CGROUP TIME_NS NUMBER... [:TEXT]",
 * with the numbers in the order in which make_event() takes them.
 */
#include <error.h>
#include <stdio.h>

#include "core/sample.h"
#include "trace/writer.h"

#define MAX_NUMBERS 16
#define SALT 7

/* pid, address, inode, index, id, flags, shift. Unsampled pages are left out. */
static bool make_record(struct trace_event *event, const u64 *n, u8 type)
{
	static struct pathmm_trace_record record;

	record = (struct pathmm_trace_record){
		.time_ns = event->time_ns,
		.type = type,
		.pid = n[0],
		.address = n[1],
		.inode = n[2],
		.index = n[3],
		.id = n[4],
		.flags = n[5],
		.shift = n[6],
		.level = pmm_sample_level(SALT, n[3]),
	};
	event->type = TRACE_RECORDS;
	event->records = (struct trace_records){ &record, 1 };
	return record.level >= record.shift;
}

static bool make_event(struct trace_event *event, const char *type,
		       const u64 *n, const char *text)
{
	if (!strcmp(type, "access"))
		return make_record(event, n, PATHMM_TRACE_ACCESS);
	if (!strcmp(type, "free"))
		return make_record(event, n, PATHMM_TRACE_FREE);
	if (!strcmp(type, "info")) {
		event->type = TRACE_INFO;
		event->info =
			(struct trace_info){ 4096, n[0], "test", "6.12", text };
	} else if (!strcmp(type, "cgroup")) {
		event->type = TRACE_CGROUP;
		event->group = (struct trace_cgroup){ 0, text, "full" };
	} else if (!strcmp(type, "mapping")) {
		event->type = TRACE_MAPPING;
		event->mapping =
			(struct trace_mapping){ n[0], n[1], n[2], n[3],
						0,    n[4], 0,	  text };
	} else if (!strcmp(type, "usage")) {
		event->type = TRACE_USAGE;
		event->usage =
			(struct trace_usage){ .current_bytes = n[0],
					      .limit_bytes = n[1] ?: ~0ULL,
					      .floor_bytes = n[2],
					      .uncovered_bytes = n[3],
					      .cpu_ns = n[4],
					      .refaults = n[5] };
	} else if (!strcmp(type, "fault")) {
		event->type = TRACE_FAULT;
		event->fault = (struct trace_fault){ n[0], n[0], n[1], n[2],
						     n[3], n[4], 0 };
	} else if (!strcmp(type, "region")) {
		event->type = TRACE_REGION;
		event->region =
			(struct trace_region){ n[0], n[1], n[2], text, "" };
	} else if (!strcmp(type, "phase")) {
		event->type = TRACE_PHASE;
		event->phase = (struct trace_phase){ 0, text };
	} else {
		error(1, 0, "there is no event \"%s\"", type);
	}
	return true;
}

static void write_line(struct trace_writer *writer, char *line)
{
	char *text = line, *rest = strsep(&text, ":");
	const char *type = strsep(&rest, " ");
	u64 numbers[MAX_NUMBERS] = { 0 };
	struct trace_event event;

	for (int i = 0; rest && i < MAX_NUMBERS; i++)
		numbers[i] = strtoull(rest, &rest, 0);
	event = (struct trace_event){ .cgroup = numbers[0],
				      .time_ns = numbers[1] };
	if (make_event(&event, type, numbers + 2, text ?: ""))
		trace_write(writer, &event);
}

int main(int argc, char **argv)
{
	struct problem problem = { "usage: mkrecording FILE <EVENTS" };
	struct trace_writer *writer =
		argc == 2 ? trace_writer_open(argv[1], &problem) : NULL;
	char *line = NULL;
	size_t room = 0;

	while (writer && getline(&line, &room, stdin) > 0) {
		line[strcspn(line, "\n")] = '\0';
		write_line(writer, line);
	}
	free(line);
	if (!writer || !trace_writer_close(writer))
		error(1, 0, "%s", problem.text);
	return 0;
}
