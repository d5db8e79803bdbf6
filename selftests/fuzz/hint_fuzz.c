// SPDX-License-Identifier: GPL-2.0
/* Messages on the hint channel, which anybody in a cgroup may send to root. */
#include "fuzz.h"
#include "pager/hint_book.h"
#include "trace/listener.h"

static bool take(void *book, struct trace_event *event, struct problem *refusal)
{
	static const struct menu no_plugins;

	return book_take(book, &no_plugins, event, refusal);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const size_t length = sizeof(struct hint_message);
	struct hint_book book = { 0 };
	struct hint_handler handler = { .take = take, .context = &book };
	struct hint_reply reply;

	for (size_t at = 0; at < size; at += length)
		if (hint_dispatch(&handler, 1 + at / length % 2, data + at,
				  size - at, &reply))
			assert(memchr(reply.refusal, 0, sizeof(reply.refusal)));
	/* A policy with a slash would be loaded as a plug-in. */
	for (size_t i = 0; i < book.nr_policies; i++)
		assert(!strchr(book.policies[i].policy, '/'));
	book_forget(&book, 1);
	book_forget(&book, 2);
	assert(!book.nr_regions && !book.nr_policies);
	book_destroy(&book);
	return 0;
}
