/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The promise. An account earns the allowed slowdown times the time that passes,
 * and pays for each page that was taken and is read back. Memory that is free to
 * return is read back at most once. So as long as the balance would pay for all
 * that is out, the loss cannot pass what was earned, whatever happens next.
 */
#ifndef PATHMM_DAEMON_ACCOUNT_H
#define PATHMM_DAEMON_ACCOUNT_H

#include <stdbool.h>
#include <stdint.h>

enum pool {
	POOL_ANON,
	POOL_FILE,
	NR_POOLS
};

/* The nanoseconds that a page takes to come back. */
struct prices {
	double least[NR_POOLS];
	double most[NR_POOLS];
};

/* One epoch. Memory is in pages, and time in nanoseconds. */
struct statement {
	double allowance; /* the slowdown times the epoch's length */
	double taken[NR_POOLS], returned[NR_POOLS];
	double swapped; /* no more anonymous pages than these can be out */
	double lost; /* to paging, by the kernel's clocks */
	bool confined; /* it ran into our limit, so all of @lost is our doing */
};

struct account {
	double earned, paid;
	double out[NR_POOLS];
	double strain; /* how far payments have lately run ahead of earnings */
};

void account_book(struct account *account, const struct statement *epoch,
		  const struct prices *prices);

/* What it would cost if all that is out came back, or @at_most pages of it. */
double account_risk(const struct account *account, const struct prices *prices,
		    double at_most);

/* The pages that @ns pay for, if the kernel picks the dearest of those @held. */
double pages_for(double ns, const double held[NR_POOLS],
		 const struct prices *prices);

#endif
