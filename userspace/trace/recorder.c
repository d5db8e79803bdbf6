// SPDX-License-Identifier: GPL-2.0
#include "recorder.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/clock.h"
#include "maps.h"
#include "open_files.h"
#include "writer.h"

#define FLUSH_INTERVAL_NS 500000000ULL
/* A busy cgroup must not keep the recorder from the others, or from signals. */
#define MAX_READS_PER_POLL 16

struct recorded_cgroup {
	struct pathmm_cgroup cgroup;
	bool attached_here;
	bool announced;
	/* Its trace file; -1 once that has ended. */
	int fd;
};

struct running_source {
	const struct record_source *source;
	void *state;
	int fd;
};

struct recorder {
	char *path, *command;
	struct problem *problem;
	struct trace_writer *writer;
	struct maps_watch *maps;
	struct open_files files;
	bool failed;
	u64 flushed_ns;
	/* Whose mappings are being read. */
	u64 maps_cgroup;
	struct recorder_totals totals;
	struct recorded_cgroup *cgroups;
	struct running_source *sources;
	size_t nr_cgroups, cgroup_capacity, nr_sources, source_capacity;
	struct pathmm_trace_record records[TRACE_BATCH];
};

static struct record_source *registered_sources;

void record_source_register(struct record_source *source)
{
	source->next = registered_sources;
	registered_sources = source;
}

static void write_mapping(void *context, struct trace_event *event)
{
	struct recorder *recorder = context;

	event->cgroup = recorder->maps_cgroup;
	recorder_write(recorder, event);
}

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

void recorder_write(struct recorder *recorder, struct trace_event *event)
{
	if (!recorder->writer)
		return;
	if (event->type == TRACE_FAULT || event->type == TRACE_RECORDS)
		prepare_for(recorder, event);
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
	recorder->maps = maps_watch_create(write_mapping, recorder);
	recorder->files.emit = write_mapping;
	recorder->files.context = recorder;
	return recorder;
}

static bool library_failed(struct recorder *recorder)
{
	recorder->failed = true;
	return problem_set(recorder->problem, "%s", pathmm_error());
}

bool recorder_add_cgroup(struct recorder *recorder,
			 const struct pathmm_cgroup *cgroup,
			 const char *options)
{
	struct recorded_cgroup *added;
	int status;

	for (size_t i = 0; i < recorder->nr_cgroups; i++)
		if (recorder->cgroups[i].cgroup.id == cgroup->id)
			return true;
	status = pathmm_attach(cgroup, options);
	if (status && status != -EEXIST)
		return library_failed(recorder);
	if (status && options) {
		recorder->failed = true;
		return problem_set(
			recorder->problem,
			"%s is attached already, so \"%s\" cannot apply; detach it, or record it as it is",
			cgroup->path, options);
	}
	RESERVE(recorder->cgroups, recorder->cgroup_capacity,
		recorder->nr_cgroups + 1);
	added = &recorder->cgroups[recorder->nr_cgroups++];
	added->cgroup = *cgroup;
	added->attached_here = !status;
	added->fd = pathmm_open(cgroup, "trace", O_NONBLOCK);
	if (added->fd == -EBUSY) {
		recorder->failed = true;
		return problem_set(
			recorder->problem,
			"the trace of %s has a reader already; stop the other recorder or pager",
			cgroup->path);
	}
	return added->fd >= 0 || library_failed(recorder);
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
	recorder_write(recorder, &event);
}

static void begin_cgroup(struct recorder *recorder,
			 struct recorded_cgroup *recorded)
{
	struct trace_event event = {
		.type = TRACE_CGROUP,
		.cgroup = recorded->cgroup.id,
		.group = { recorded->attached_here, recorded->cgroup.path, "" },
	};
	struct pathmm_stat *stat = NULL;

	if (!pathmm_stat_read(&recorded->cgroup, &stat))
		event.group.mode = pathmm_stat_text(stat, "mode");
	recorder_write(recorder, &event);
	pathmm_stat_free(stat);
	recorded->announced = true;

	for (const struct record_source *source = registered_sources; source;
	     source = source->next) {
		struct running_source running = { .source = source, .fd = -1 };

		running.state =
			source->start(recorder, &recorded->cgroup, &running.fd);
		if (!running.state)
			continue;
		RESERVE(recorder->sources, recorder->source_capacity,
			recorder->nr_sources + 1);
		recorder->sources[recorder->nr_sources++] = running;
	}
}

/* Returns whether the trace goes on. */
static bool drain_cgroup(struct recorder *recorder,
			 struct recorded_cgroup *recorded)
{
	for (int i = 0; i < MAX_READS_PER_POLL && recorded->fd >= 0; i++) {
		ssize_t got = read(recorded->fd, recorder->records,
				   sizeof(recorder->records));
		struct trace_event event = { .type = TRACE_RECORDS,
					     .cgroup = recorded->cgroup.id };

		if (got < 0 && (errno == EAGAIN || errno == EINTR))
			break;
		/* Once its files are removed, debugfs fails reads with EIO. */
		if (got <= 0) {
			close(recorded->fd);
			recorded->fd = -1;
			recorded->attached_here = false;
			break;
		}
		event.records.items = recorder->records;
		event.records.count = got / sizeof(*recorder->records);
		recorder_write(recorder, &event);
		if (event.records.count < TRACE_BATCH / 8)
			break;
	}
	return recorded->fd >= 0;
}

static void wait_for_data(const struct recorder *recorder, int timeout_ms)
{
	size_t count = recorder->nr_cgroups + recorder->nr_sources;
	struct pollfd *fds = must_alloc(count, sizeof(*fds));

	for (size_t i = 0; i < count; i++) {
		fds[i].events = POLLIN;
		fds[i].fd =
			i < recorder->nr_cgroups ?
				recorder->cgroups[i].fd :
				recorder->sources[i - recorder->nr_cgroups].fd;
	}
	poll(fds, count, timeout_ms);
	free(fds);
}

int recorder_poll(struct recorder *recorder, int timeout_ms)
{
	bool goes_on = false;

	if (!recorder->writer && !recorder->failed)
		begin_file(recorder);
	if (recorder->failed)
		return -1;
	for (size_t i = 0; i < recorder->nr_cgroups; i++)
		if (!recorder->cgroups[i].announced)
			begin_cgroup(recorder, &recorder->cgroups[i]);

	wait_for_data(recorder, (int)pmm_min(timeout_ms, 100));
	for (size_t i = 0; i < recorder->nr_sources; i++)
		recorder->sources[i].source->drain(recorder->sources[i].state);
	for (size_t i = 0; i < recorder->nr_cgroups; i++)
		goes_on |= drain_cgroup(recorder, &recorder->cgroups[i]);
	if (monotonic_ns() - recorder->flushed_ns >= FLUSH_INTERVAL_NS) {
		recorder->flushed_ns = monotonic_ns();
		recorder->failed |= !trace_flush(recorder->writer);
	}
	return recorder->failed ? -1 : goes_on;
}

bool recorder_finish(struct recorder *recorder, struct recorder_totals *totals)
{
	bool ok = recorder_poll(recorder, 0) >= 0;

	for (size_t i = 0; i < recorder->nr_sources; i++)
		recorder->sources[i].source->stop(recorder->sources[i].state);
	for (size_t i = 0; i < recorder->nr_cgroups; i++) {
		const struct recorded_cgroup *recorded = &recorder->cgroups[i];

		if (recorded->fd >= 0)
			close(recorded->fd);
		if (recorded->attached_here)
			pathmm_detach(&recorded->cgroup);
	}
	if (recorder->writer)
		ok &= trace_writer_close(recorder->writer);
	if (totals)
		*totals = recorder->totals;
	maps_watch_destroy(recorder->maps);
	open_files_destroy(&recorder->files);
	free(recorder->cgroups);
	free(recorder->sources);
	free(recorder->path);
	free(recorder->command);
	free(recorder);
	return ok;
}
