// SPDX-License-Identifier: GPL-2.0
/* Gives way to limits that someone else has set. */
#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/daemon.h"
#include "daemon/log.h"

#define HANDS_OFF_EPOCHS 60

void notice_outside_change(struct daemon *daemon, struct tenant *tenant,
			   enum knob knob, uint64_t value)
{
	struct writer *writer = &tenant->writer;
	bool reset;

	if (writer->busy || value == writer->written[knob])
		return;
	/* A reload of systemd in mid-descent brings our own last limit back. */
	reset = value == tenant->undo.knobs[knob].value ||
		value == writer->settled[knob];
	writer->written[knob] = value;
	writer->settled[knob] = value;
	if (!tenant->undo.knobs[knob].saved)
		return;
	if (reset) {
		say(LOG_WARNING,
		    "%s: %s was reset to %s from outside; setting it again",
		    tenant->cgroup.path, knob_files[knob], SIZE(value));
		return;
	}
	say(LOG_WARNING,
	    "%s: %s was changed to %s from outside; that stands for %g s, and is what will be restored",
	    tenant->cgroup.path, knob_files[knob], SIZE(value),
	    HANDS_OFF_EPOCHS * (double)daemon->config.interval_ns / NS_PER_S);
	tenant->undo.knobs[knob].value = value;
	tenant->undo.knobs[knob].drop_in = true;
	daemon->journal_dirty = true;
	tenant->hands_off = HANDS_OFF_EPOCHS;
	tenant->limit = writer->written[KNOB_HIGH];
}

void look_for_outside_changes(struct daemon *daemon, struct tenant *tenant)
{
	for (int knob = 0; knob < NR_KNOBS; knob++) {
		uint64_t value;

		if (!pathmm_cgroup_read_u64(&tenant->cgroup, knob_files[knob],
					    &value) &&
		    pathmm_cgroup_exists(&tenant->cgroup))
			notice_outside_change(daemon, tenant, knob, value);
	}
}
