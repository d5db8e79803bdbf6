// SPDX-License-Identifier: GPL-2.0
/* A plug-in that hangs when it is asked for a victim, or with crash=1 dies. */
#include <pathmm_policy.h>
#include <signal.h>
#include <unistd.h>

static bool init(struct pathmm_cache *cache)
{
	*(bool *)cache->data = pathmm_option(cache, "crash", 0, 0, 1);
	return true;
}

static uint32_t misbehave(struct pathmm_cache *cache)
{
	if (*(bool *)cache->data)
		raise(SIGSEGV);
	for (;;)
		pause();
	return PATHMM_NO_PAGE;
}

PATHMM_PLUGIN(.name = "faulty", .data_size = sizeof(bool), .init = init,
	      .choose_victim = misbehave);
