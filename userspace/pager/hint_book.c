// SPDX-License-Identifier: GPL-2.0
#include "hint_book.h"

bool book_set_policy(struct hint_book *book, const char *region,
		     const char *policy, struct problem *problem)
{
	struct region_policy *entry = book->policies;

	while (entry < book->policies + book->nr_policies &&
	       strcmp(entry->region, region) != 0)
		entry++;
	if (entry == book->policies + MAX_REGION_POLICIES)
		return problem_set(problem,
				   "at most %d regions can have a policy",
				   MAX_REGION_POLICIES);
	if (entry == book->policies + book->nr_policies) {
		*entry =
			(struct region_policy){ .region = must_strdup(region) };
		book->nr_policies++;
	} else if (!strcmp(entry->policy, policy) ||
		   entry < book->policies + book->nr_fixed) {
		return true;
	}
	free((char *)entry->policy);
	entry->policy = must_strdup(policy);
	book->edition++;
	return true;
}

/* Removes the regions of @pid that overlap a range. */
static void remove_regions(struct hint_book *book, u32 pid, u64 start, u64 end)
{
	size_t count = 0;

	for (size_t i = 0; i < book->nr_regions; i++) {
		const struct named_region *old = &book->regions[i];

		if (old->pid != pid || old->start >= end || old->end <= start)
			book->regions[count++] = *old;
	}
	book->nr_regions = count;
}

static bool take_policy(struct hint_book *book, const struct menu *menu,
			const struct trace_region *region,
			struct problem *problem)
{
	char *policy = menu_pick(menu, region->policy, problem);
	bool taken = policy &&
		     book_set_policy(book, region->name, policy, problem);

	free(policy);
	return taken;
}

bool book_take(struct hint_book *book, const struct menu *menu,
	       const struct trace_event *event, struct problem *problem)
{
	const struct trace_region *region = &event->region;
	struct named_region *added;

	if (event->type == TRACE_PHASE) {
		snprintf(book->phase, sizeof(book->phase), "%s",
			 event->phase.name);
		return true;
	}
	if (book->nr_regions == BOOK_MAX_REGIONS)
		return problem_set(problem,
				   "a cgroup can name at most %d regions",
				   BOOK_MAX_REGIONS);
	if (*region->policy && !take_policy(book, menu, region, problem))
		return false;
	remove_regions(book, region->pid, region->start, region->end);
	RESERVE(book->regions, book->region_capacity, book->nr_regions + 1);
	added = &book->regions[book->nr_regions++];
	*added = (struct named_region){ region->pid, region->start,
					.end = region->end };
	snprintf(added->name, sizeof(added->name), "%s", region->name);
	return true;
}

static bool is_named(const struct hint_book *book, const char *name)
{
	for (size_t i = 0; i < book->nr_regions; i++)
		if (!strcmp(book->regions[i].name, name))
			return true;
	return false;
}

static void remove_policy(struct hint_book *book, struct region_policy *entry)
{
	free((char *)entry->region);
	free((char *)entry->policy);
	*entry = book->policies[--book->nr_policies];
	book->edition++;
}

void book_forget(struct hint_book *book, u32 pid)
{
	remove_regions(book, pid, 0, UINT64_MAX);
	for (size_t i = book->nr_policies; i-- > book->nr_fixed;)
		if (!is_named(book, book->policies[i].region))
			remove_policy(book, &book->policies[i]);
}

void book_destroy(struct hint_book *book)
{
	while (book->nr_policies)
		remove_policy(book, book->policies);
	free(book->regions);
}
