// SPDX-License-Identifier: GPL-2.0
#include "future.h"

void future_add(struct future *future, const struct page_ref *refs,
		size_t count)
{
	for (size_t i = 0; i < count; i++) {
		size_t chunk = future->count / FUTURE_CHUNK;
		u64 *latest;

		if (future->count++ % FUTURE_CHUNK == 0) {
			RESERVE(future->chunks, future->chunk_capacity,
				chunk + 1);
			future->chunks[chunk] =
				must_alloc(FUTURE_CHUNK, sizeof(u32));
		}
		RESERVE(future->latest, future->page_capacity,
			refs[i].page + 1UL);
		latest = &future->latest[refs[i].page];
		if (refs[i].flags & REF_FREE) {
			*latest = 0;
			continue;
		}
		if (*latest)
			future->chunks[(*latest - 1) / FUTURE_CHUNK]
				      [(*latest - 1) % FUTURE_CHUNK] =
				pmm_min(future->count - *latest, UINT32_MAX);
		*latest = future->count;
	}
}

void future_take(void *future, const struct replay_step *step)
{
	if (future)
		future_add(future, step->refs, step->count);
}

void future_destroy(struct future *future)
{
	for (size_t i = 0; i < future->chunk_capacity; i++)
		free(future->chunks[i]);
	free(future->chunks);
	free(future->latest);
}
