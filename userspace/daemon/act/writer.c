// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "daemon/act/dead_first.h"
#include "daemon/act/systemd.h"
#include "daemon/act/writer.h"
#include "daemon/tuning.h"

/* A pending signal ends the kernel's reclaim loop. */
#define CANCEL_SIGNAL SIGUSR1

#define STACK_BYTES (512 * KIB)

const char *const knob_files[NR_KNOBS] = { "memory.high", "memory.low" };

static int cgroup_write_limit(const struct pathmm_cgroup *cgroup,
			      const char *file, uint64_t value)
{
	char text[24] = "max\n";

	if (value != UNLIMITED)
		snprintf(text, sizeof(text), "%" PRIu64 "\n", value);
	return pathmm_cgroup_write(cgroup, file, text);
}

static bool store(struct writer *writer, enum knob knob, uint64_t value)
{
	int err;

	/* A container that restarts takes the same path. */
	if (!pathmm_cgroup_exists(writer->cgroup))
		return false;
	err = cgroup_write_limit(writer->cgroup, knob_files[knob], value);
	if (!err)
		writer->written[knob] = value;
	else if (!writer->cancelled)
		snprintf(writer->error, sizeof(writer->error), "%s",
			 pathmm_error());
	return !err;
}

static bool is_overruled(struct writer *writer, enum knob knob)
{
	uint64_t present;

	if (!pathmm_cgroup_read_u64(writer->cgroup, knob_files[knob],
				    &present) &&
	    present != writer->written[knob])
		writer->overruled = true;
	return writer->overruled;
}

/* The files have no compare-and-swap, so this is as close as a check can be. */
static bool put(struct writer *writer, enum knob knob, uint64_t value)
{
	return !is_overruled(writer, knob) && store(writer, knob, value);
}

static uint64_t usage(const struct writer *writer)
{
	uint64_t current = 0;

	pathmm_cgroup_read_u64(writer->cgroup, "memory.current", &current);
	return current;
}

/*
 * A tenant that allocates while over its limit has to reclaim for itself, so
 * room is made before the limit moves. If that fails, the limit's write does it.
 */
static void make_room(const struct writer *writer, uint64_t bytes)
{
	if (bytes && pathmm_cgroup_exists(writer->cgroup))
		cgroup_write_limit(writer->cgroup, "memory.reclaim", bytes);
}

/*
 * The kernel puts a cgroup to sleep for 64 s times the square of its relative
 * excess over memory.high, if that is over 10 ms. Each step stays below that.
 */
static bool descend(struct writer *writer)
{
	uint64_t page = sysconf(_SC_PAGESIZE), goal = writer->wanted[KNOB_HIGH];
	uint64_t high = writer->written[KNOB_HIGH];
	int retries = 0;

	if (writer->dead_first && goal < high)
		page_out_dead(writer->cgroup, excess(usage(writer), goal),
			      &writer->cancelled);
	while (high != goal && !writer->cancelled) {
		uint64_t current = usage(writer) / page * page;
		uint64_t stair =
			max_u64(current / STAIR_PARTS, MIN_STAIR) / page * page;

		if (goal > high || current <= add_capped(high, 2 * stair)) {
			uint64_t next =
				max_u64(goal,
					excess(min_u64(high, current), stair));

			if (next < high)
				make_room(writer,
					  excess(current + stair, next));
			high = next;
			retries = 0;
		} else if (retries++ < RECLAIM_TRIES) {
			sleep_ns(RECLAIM_PAUSE_NS);
		} else {
			writer->stuck = true;
			return put(writer, KNOB_HIGH, current + 4 * stair);
		}
		if (!put(writer, KNOB_HIGH, high))
			return false;
	}
	return !writer->cancelled;
}

static void mask_cancel(int how)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, CANCEL_SIGNAL);
	pthread_sigmask(how, &set, NULL);
}

static void set_limits(struct writer *writer)
{
	if ((writer->written[KNOB_LOW] == writer->wanted[KNOB_LOW] ||
	     put(writer, KNOB_LOW, writer->wanted[KNOB_LOW])) &&
	    descend(writer))
		make_room(writer, writer->take);
}

static void restore_limits(struct writer *writer)
{
	const struct pathmm_cgroup *cgroup = writer->cgroup;
	int err = writer->undo.via_systemd ?
			  systemd_undo(cgroup, &writer->undo) :
			  0;

	if (err)
		snprintf(writer->error, sizeof(writer->error),
			 "cannot take the limit back from systemd: %s",
			 strerror(-err));
	for (int knob = 0; knob < NR_KNOBS; knob++) {
		uint64_t value = writer->undo.knobs[knob].value, present;

		if (!writer->undo.knobs[knob].saved)
			continue;
		if (!pathmm_cgroup_read_u64(cgroup, knob_files[knob],
					    &present) &&
		    present != value)
			store(writer, knob, value);
	}
}

static void *run(void *argument)
{
	struct writer *writer = argument;

	mask_cancel(SIG_UNBLOCK);
	if (writer->restore)
		restore_limits(writer);
	else
		set_limits(writer);
	return NULL;
}

static void on_cancel(int signal)
{
}

void writer_setup(void)
{
	sigaction(CANCEL_SIGNAL, &(struct sigaction){ .sa_handler = on_cancel },
		  NULL);
	mask_cancel(SIG_BLOCK);
}

void writer_start(struct writer *writer)
{
	pthread_attr_t attributes;
	int err;

	writer->cancelled = false;
	writer->overruled = false;
	writer->stuck = false;
	writer->error[0] = '\0';
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	err = pthread_create(&writer->thread, &attributes, run, writer);
	pthread_attr_destroy(&attributes);
	writer->busy = true;
	writer->threadless = err;
	if (err)
		snprintf(writer->error, sizeof(writer->error),
			 "cannot start a thread: %s", strerror(err));
}

void writer_cancel(struct writer *writer)
{
	writer->cancelled = true;
	if (!writer->threadless)
		pthread_kill(writer->thread, CANCEL_SIGNAL);
}

bool writer_collect(struct writer *writer)
{
	if (!writer->busy ||
	    (!writer->threadless && pthread_tryjoin_np(writer->thread, NULL)))
		return false;
	writer->busy = false;
	return true;
}
