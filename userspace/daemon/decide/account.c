// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "daemon/decide/account.h"

void account_book(struct account *account, const struct statement *epoch,
		  const struct prices *prices)
{
	double least = 0, most = 0, cost;

	for (int pool = 0; pool < NR_POOLS; pool++) {
		double out = account->out[pool] + epoch->taken[pool];
		double back = fmin(out, epoch->returned[pool]);

		account->out[pool] = out - back;
		least += back * prices->least[pool];
		most += back * prices->most[pool];
	}
	account->out[POOL_ANON] = fmin(account->out[POOL_ANON], epoch->swapped);
	/* The clocks miss some of a fault, and include other waits for the disk. */
	cost = fmax(least,
		    epoch->confined ? epoch->lost : fmin(epoch->lost, most));
	account->earned += epoch->allowance;
	account->paid += cost;
	account->strain = fmax(0, account->strain + cost - epoch->allowance);
}

static enum pool dearer(const struct prices *prices)
{
	return prices->most[POOL_ANON] > prices->most[POOL_FILE] ? POOL_ANON :
								   POOL_FILE;
}

double account_risk(const struct account *account, const struct prices *prices,
		    double at_most)
{
	enum pool first = dearer(prices);
	double dear = fmin(account->out[first], at_most);

	return dear * prices->most[first] +
	       fmin(account->out[!first], at_most - dear) *
		       prices->most[!first];
}

double pages_for(double ns, const double held[NR_POOLS],
		 const struct prices *prices)
{
	enum pool first = dearer(prices);
	double dear = fmin(held[first], ns / prices->most[first]);

	if (ns <= 0)
		return 0;
	return dear + (ns - dear * prices->most[first]) / prices->most[!first];
}
