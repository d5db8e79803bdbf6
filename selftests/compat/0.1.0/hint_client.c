// SPDX-License-Identifier: GPL-2.0
/* Gives each kind of hint through the library, to "hint_peer listen". */
#include <assert.h>
#include <errno.h>
#include <pathmm_hints.h>
#include <string.h>

int main(void)
{
	uint64_t bytes;

	assert(!pathmm_name_region((void *)0x1000, 0x2000, "table"));
	assert(!pathmm_announce_phase("load"));
	assert(!pathmm_set_region_policy("table", "mru"));
	assert(pathmm_set_region_policy("table", "bad") == -EINVAL);
	assert(!strcmp(pathmm_error(), "refused"));
	assert(pathmm_hints_heard());
	assert(!pathmm_allowance(&bytes) && bytes == 20971520);
	return 0;
}
