// SPDX-License-Identifier: GPL-2.0
#include "recorder.h"

#include <poll.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/clock.h"
#include "maps.h"
#include "open_files.h"
#include "sources.h"
#include "tap.h"
#include "writer.h"

#define FLUSH_INTERVAL_NS (NS_PER_S / 2)
/* A busy cgroup must not keep the recorder from the others, or from signals. */
#define MAX_READS_PER_POLL 16

struct recorder {
	char *path, *command;
	struct problem *problem;
	struct trace_writer *writer;
	struct maps_watch *maps;
	struct open_files files;
	struct sources sources;
	bool failed;
	u64 flushed_ns;
	/* Whose mappings are being read. */
	u64 maps_cgroup;
	struct recorder_totals totals;
	struct tap *taps;
	/* For each cgroup that has begun, its trace and its programs. */
	struct pollfd *waits;
	size_t nr_taps, nr_begun, tap_capacity, wait_capacity;
	struct pathmm_trace_record records[TRACE_BATCH];
};

/* The mappings that an event refers to go before it. */
static void prepare_for(struct recorder *recorder,
			const struct trace_event *event)
{
	struct maps_watch *maps = recorder->maps;
	u64 now = monotonic_ns();

	recorder->maps_cgroup = event->cgroup;
	if (event->type == TRACE_FAULT) {
		const struct trace_fault *fault = &event->fault;

		maps_watch_cover(maps, fault->pid, fault->address, now);
		if (!(fault->ip >> 63))
			maps_watch_cover(maps, fault->pid, fault->ip, now);
		recorder->totals.faults++;
		return;
	}
	for (size_t i = 0; i < event->records.count; i++) {
		const struct pathmm_trace_record *record =
			&event->records.items[i];

		if (record->type == PATHMM_TRACE_LOST)
			recorder->totals.lost += record->index;
		if (record->type != PATHMM_TRACE_ACCESS)
			continue;
		recorder->totals.references++;
		maps_watch_cover(maps, record->pid, record->address, now);
		open_files_cover(&recorder->files, record, now);
	}
}

static void write_event(void *context, struct trace_event *event)
{
	struct recorder *recorder = context;

	if (!recorder->writer)
		return;
	if (event->type == TRACE_FAULT || event->type == TRACE_RECORDS)
		prepare_for(recorder, event);
	if (event->type == TRACE_MAPPING)
		event->cgroup = recorder->maps_cgroup;
	event->time_ns = event->time_ns ?: monotonic_ns();
	recorder->failed |= !trace_write(recorder->writer, event);
}

struct recorder *recorder_create(const char *path, const char *command,
				 struct problem *problem)
{
	struct recorder *recorder = must_alloc(1, sizeof(*recorder));

	recorder->path = must_strdup(path);
	recorder->command = must_strdup(command ?: "");
	recorder->problem = problem;
	recorder->maps = maps_watch_create(write_event, recorder);
	recorder->files =
		(struct open_files){ write_event, .context = recorder };
	recorder->sources =
		(struct sources){ write_event, .context = recorder };
	return recorder;
}

bool recorder_add_cgroup(struct recorder *recorder,
			 const struct pathmm_cgroup *cgroup,
			 const char *options)
{
	struct tap *tap;

	for (size_t i = 0; i < recorder->nr_taps; i++)
		if (recorder->taps[i].cgroup.id == cgroup->id)
			return true;
	RESERVE(recorder->taps, recorder->tap_capacity, recorder->nr_taps + 1);
	tap = &recorder->taps[recorder->nr_taps++];
	*tap = (struct tap){ *cgroup, .fd = -1 };
	recorder->failed |= tap_open(tap, options, recorder->problem) != 0;
	if (!recorder->failed && options && !tap->attached) {
		recorder->failed = true;
		problem_set(
			recorder->problem,
			"%s is attached already, so \"%s\" cannot apply; detach it, or record it as it is",
			cgroup->path, options);
	}
	return !recorder->failed;
}

static void begin_file(struct recorder *recorder)
{
	struct trace_event event = { .type = TRACE_INFO };
	struct utsname system;

	recorder->writer = trace_writer_open(recorder->path, recorder->problem);
	recorder->failed |= !recorder->writer;
	uname(&system);
	event.info = (struct trace_info){
		.page_bytes = sysconf(_SC_PAGESIZE),
		.realtime_ns = clock_ns(CLOCK_REALTIME),
		.version = PATHMM_VERSION,
		.kernel = system.release,
		.command = recorder->command,
	};
	write_event(recorder, &event);
}

static void write_cgroup(struct recorder *recorder, const struct tap *tap)
{
	struct trace_event event = {
		.type = TRACE_CGROUP,
		.cgroup = tap->cgroup.id,
		.group = { tap->attached, tap->cgroup.path, "" },
	};
	struct pathmm_stat *stat = NULL;

	if (!pathmm_stat_read(&tap->cgroup, &stat))
		event.group.mode = pathmm_stat_text(stat, "mode");
	write_event(recorder, &event);
	pathmm_stat_free(stat);
}

/* Returns whether the trace goes on. */
static bool drain_cgroup(struct recorder *recorder, struct tap *tap)
{
	for (int i = 0; i < MAX_READS_PER_POLL && tap->fd >= 0; i++) {
		size_t count = tap_read(tap, recorder->records, TRACE_BATCH);
		struct trace_event event = { .type = TRACE_RECORDS,
					     .cgroup = tap->cgroup.id,
					     .records = { recorder->records,
							  count } };

		write_event(recorder, &event);
		if (count < TRACE_BATCH / 8)
			break;
	}
	return tap->fd >= 0;
}

static void begin_new_cgroups(struct recorder *recorder)
{
	RESERVE(recorder->waits, recorder->wait_capacity,
		2 * recorder->nr_taps);
	for (; recorder->nr_begun < recorder->nr_taps; recorder->nr_begun++) {
		const struct tap *tap = &recorder->taps[recorder->nr_begun];
		struct pollfd *waits = &recorder->waits[2 * recorder->nr_begun];

		write_cgroup(recorder, tap);
		waits[0] = (struct pollfd){ tap->fd, .events = POLLIN };
		waits[1] = (struct pollfd){ sources_add(&recorder->sources,
							&tap->cgroup),
					    .events = POLLIN };
	}
}

int recorder_poll(struct recorder *recorder, int timeout_ms)
{
	bool goes_on = false;

	if (!recorder->writer && !recorder->failed)
		begin_file(recorder);
	if (recorder->failed)
		return -1;
	begin_new_cgroups(recorder);
	poll(recorder->waits, 2 * recorder->nr_taps,
	     (int)pmm_min(timeout_ms, 100));
	sources_drain(&recorder->sources);
	for (size_t i = 0; i < recorder->nr_taps; i++) {
		goes_on |= drain_cgroup(recorder, &recorder->taps[i]);
		recorder->waits[2 * i].fd = recorder->taps[i].fd;
	}
	if (monotonic_ns() - recorder->flushed_ns >= FLUSH_INTERVAL_NS) {
		recorder->flushed_ns = monotonic_ns();
		recorder->failed |= !trace_flush(recorder->writer);
	}
	return recorder->failed ? -1 : goes_on;
}

bool recorder_finish(struct recorder *recorder, struct recorder_totals *totals)
{
	bool ok = recorder_poll(recorder, 0) >= 0;

	sources_finish(&recorder->sources);
	for (size_t i = 0; i < recorder->nr_taps; i++)
		tap_close(&recorder->taps[i]);
	if (recorder->writer)
		ok &= trace_writer_close(recorder->writer);
	if (totals)
		*totals = recorder->totals;
	maps_watch_destroy(recorder->maps);
	open_files_destroy(&recorder->files);
	free(recorder->taps);
	free(recorder->waits);
	free(recorder->path);
	free(recorder->command);
	free(recorder);
	return ok;
}
