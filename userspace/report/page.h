/* SPDX-License-Identifier: GPL-2.0 */
/* Writes the HTML file. */
#ifndef PATHMM_REPORT_PAGE_H
#define PATHMM_REPORT_PAGE_H

#include "export.h"

/* web/page.html, into which the build has put the styles and the scripts. */
extern const char page_template[] __attribute__((visibility("hidden")));

/* Changes nothing. For failing before the long work, and not after it. */
bool page_can_write(const char *path, struct problem *problem);

/* "-" is standard output. A regular file is replaced whole or not at all. */
bool page_write(const char *path, const struct export *export,
		struct problem *problem);

#endif
