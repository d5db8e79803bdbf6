/* SPDX-License-Identifier: GPL-2.0 */
/* What one reading adds to a period. */
#ifndef PATHMM_HISTORY_READING_H
#define PATHMM_HISTORY_READING_H

#include "history.h"

/* Fills all of @period but its times. False if @reading has no live window. */
bool reading_to_period(const struct history_reading *reading,
		       struct history_period *period);

#endif
