/* SPDX-License-Identifier: GPL-2.0 */
/* The recording behind "pathmm run --report". Failures go to stderr. */
#ifndef PATHMM_REPORT_CAPTURE_H
#define PATHMM_REPORT_CAPTURE_H

#include "view/sizing.h"

struct capture;

/* Checks that @page can be written. The recording has no name, in $TMPDIR. */
struct capture *capture_create(const char *page, char *const *argv);

/* @cgroup is attached already. */
bool capture_start(struct capture *capture, const struct pathmm_cgroup *cgroup);

/* Records for up to a tenth of a second. False once it has failed or ended. */
bool capture_poll(struct capture *capture);
void capture_stop(struct capture *capture);

/* After capture_stop(). */
bool capture_write(struct capture *capture, const struct sizing *sizing);

/* Takes NULL too. */
void capture_destroy(struct capture *capture);

#endif
