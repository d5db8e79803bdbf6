/* SPDX-License-Identifier: GPL-2.0 */
/* The host's swap. $PATHMM_PROC replaces /proc, and ../sys beside it /sys. */
#ifndef PATHMM_DAEMON_SWAP_H
#define PATHMM_DAEMON_SWAP_H

#include <stdbool.h>
#include <stdint.h>

struct swap {
	uint64_t room; /* that reclaim may fill */
	bool only_zram;
	double residue; /* the memory that zram takes for each byte in swap */
};

struct swap swap_read(void);

#endif
