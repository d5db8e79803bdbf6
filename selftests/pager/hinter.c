// SPDX-License-Identifier: GPL-2.0
/* hinter POLICY: gives each kind of hint, and prints what came of it. */
#include <inttypes.h>
#include <pathmm_hints.h>

int main(int argc, char **argv)
{
	static char table[1 << 20];
	uint64_t allowance;

	if (argc != 2 || pathmm_name_region(table, sizeof(table), "table") ||
	    pathmm_announce_phase("probing") ||
	    pathmm_set_region_policy("table", argv[1]) ||
	    pathmm_allowance(&allowance)) {
		puts(pathmm_error());
		return 1;
	}
	printf("%s, allowed %" PRIu64 "\n",
	       pathmm_hints_heard() ? "heard" : "unheard", allowance);
	return 0;
}
