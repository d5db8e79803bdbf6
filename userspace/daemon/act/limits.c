// SPDX-License-Identifier: GPL-2.0
#include "daemon/act/limits.h"
#include "daemon/log.h"
#include "daemon/tuning.h"

void limits_claim(struct limits *limits, enum knob knob, uint64_t value)
{
	if (limits->undo.knobs[knob].saved)
		return;
	limits->undo.knobs[knob].saved = true;
	limits->undo.knobs[knob].value = value;
	limits->undo.knobs[knob].drop_in = true;
	limits->undo_changed = true;
}

void limits_notice(struct limits *limits, enum knob knob, uint64_t value)
{
	struct writer *writer = &limits->writer;

	if (writer->busy || value == writer->written[knob])
		return;
	writer->written[knob] = value;
	if (!limits->undo.knobs[knob].saved)
		return;
	if (value == limits->undo.knobs[knob].value) {
		say(LOG_INFO,
		    "%s: %s was reset to %s, as a reload of systemd does; setting it again",
		    writer->cgroup->path, knob_files[knob], SIZE(value));
		return;
	}
	say(LOG_WARNING,
	    "%s: %s was changed to %s by someone else; it stands for %d intervals and is put back at the end; to keep it for good, set \"manage = no\"",
	    writer->cgroup->path, knob_files[knob], SIZE(value),
	    HANDS_OFF_EPOCHS);
	limits->undo.knobs[knob].value = value;
	limits->undo_changed = true;
	limits->overruled = true;
}

static void look_for_changes(struct limits *limits)
{
	const struct pathmm_cgroup *cgroup = limits->writer.cgroup;
	uint64_t value;

	for (int knob = 0; knob < NR_KNOBS; knob++)
		if (!pathmm_cgroup_read_u64(cgroup, knob_files[knob], &value) &&
		    pathmm_cgroup_exists(cgroup))
			limits_notice(limits, knob, value);
}

void limits_collect(struct limits *limits, uint64_t pause_ns)
{
	struct writer *writer = &limits->writer;

	if (!writer_collect(writer))
		return;
	limits->stuck = writer->stuck;
	if (writer->overruled)
		look_for_changes(limits);
	limits->failures = *writer->error ? limits->failures + 1 : 0;
	limits->retry_ns = limits->failures ? monotonic_ns() + pause_ns : 0;
	if (limits->failures == 1 &&
	    (writer->restore || pathmm_cgroup_exists(writer->cgroup)))
		say(LOG_WARNING, "%s: %s; will try again", writer->cgroup->path,
		    writer->error);
}

void limits_set(struct limits *limits, uint64_t high, uint64_t low,
		uint64_t take, bool journalled)
{
	struct writer *writer = &limits->writer;
	const struct undo *undo = &limits->undo;

	if (writer->busy) {
		if (high > limits->in_flight)
			writer_cancel(writer);
		return;
	}
	low = undo->knobs[KNOB_LOW].saved ?
		      max_u64(low, undo->knobs[KNOB_LOW].value) :
		      writer->written[KNOB_LOW];
	if (monotonic_ns() < limits->retry_ns ||
	    (!take && !limits->failures && !writer->cancelled &&
	     writer->written[KNOB_HIGH] == high &&
	     writer->written[KNOB_LOW] == low))
		return;
	/* A knob that a writer has had before is in the journal already. */
	for (int knob = 0; knob < NR_KNOBS && !journalled; knob++)
		if (writer->undo.knobs[knob].saved != undo->knobs[knob].saved)
			return;
	limits->in_flight = high;
	writer->undo = *undo;
	writer->wanted[KNOB_HIGH] = high;
	writer->wanted[KNOB_LOW] = low;
	writer->dead_first = limits->dead_first;
	writer->take = take;
	writer_start(writer);
}

bool limits_restore(struct limits *limits, uint64_t pause_ns)
{
	struct writer *writer = &limits->writer;

	limits_collect(limits, pause_ns);
	if (writer->busy) {
		if (!writer->restore)
			writer_cancel(writer);
		return false;
	}
	if (!writer->restore) {
		/* What an earlier pathmmd wrote is unknown. */
		if (writer->written[KNOB_HIGH])
			look_for_changes(limits);
		limits->failures = 0;
	} else if (!limits->failures || monotonic_ns() < limits->retry_ns) {
		return !limits->failures;
	}
	writer->restore = true;
	writer->undo = limits->undo;
	writer_start(writer);
	return false;
}
