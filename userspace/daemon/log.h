/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_DAEMON_LOG_H
#define PATHMM_DAEMON_LOG_H

#include <stdint.h>
#include <syslog.h>

#include "pathmm.h"

/* One line on standard error. @level is LOG_INFO, LOG_WARNING or LOG_ERR. */
void say(int level, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

const char *format_limit(uint64_t bytes, char text[PATHMM_SIZE_TEXT]);

/* A size or "max", valid to the end of the enclosing block. */
#define SIZE(bytes) format_limit(bytes, (char[PATHMM_SIZE_TEXT]){ 0 })

const char *format_span(uint64_t ns, char text[PATHMM_SIZE_TEXT]);

/* A time in its largest unit, as in "3 days". */
#define SPAN(ns) format_span(ns, (char[PATHMM_SIZE_TEXT]){ 0 })

#endif
