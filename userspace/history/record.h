/* SPDX-License-Identifier: GPL-2.0 */
/* A period as the bytes that are stored. */
#ifndef PATHMM_HISTORY_RECORD_H
#define PATHMM_HISTORY_RECORD_H

#include "history.h"

/* No number takes more than twice its size. */
#define RECORD_MAX_BYTES (2 * sizeof(struct history_period))

/* Returns their number. */
size_t record_encode(const struct history_period *period,
		     uint8_t bytes[RECORD_MAX_BYTES]);

/* False if they are damaged. */
bool record_decode(const uint8_t *bytes, size_t size,
		   struct history_period *period);

#endif
