// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/text.h"
#include "daemon/archive.h"
#include "daemon/log.h"
#include "daemon/tuning.h"
#include "history/name.h"
#include "history/store.h"

void archive_use(struct archive *archive, const char *path, bool read_only)
{
	if (!strcmp(path, archive->path))
		return;
	if (archive->store)
		history_store_close(archive->store);
	*archive = (struct archive){ .read_only = read_only };
	snprintf(archive->path, sizeof(archive->path), "%s", path);
}

static void warn(const char *text)
{
	say(LOG_WARNING, "%s", text);
}

static bool check(struct archive *archive, bool ok,
		  const struct problem *problem)
{
	if (!ok && !archive->failing && !archive->read_only)
		say(LOG_WARNING,
		    "%s; until that is cured, the history is kept in memory",
		    problem->text);
	archive->failing |= !ok;
	return ok;
}

static bool is_open(struct archive *archive)
{
	struct problem problem;

	if (archive->store || !*archive->path)
		return archive->store;
	archive->store =
		archive->read_only ?
			history_store_open_readonly(archive->path, &problem) :
			history_store_open(archive->path, warn, &problem);
	return check(archive, archive->store, &problem);
}

void folder_name(struct folder *folder, const char *path,
		 const char *configured)
{
	uint64_t now = monotonic_ns();

	folder->first_ns = folder->first_ns ?: now;
	if (*configured) {
		snprintf(folder->name, sizeof(folder->name), "%s", configured);
		folder->named = true;
	} else if (!folder->named) {
		folder->named = history_name_of("", path, folder->name) ||
				now - folder->first_ns > NAME_WAIT_NS;
	}
}

void archive_store(struct archive *archive, struct folder *folder,
		   struct tenant *tenant)
{
	struct problem problem;

	if (archive->read_only || !folder->named ||
	    !tenant->needs.fresh.count || !is_open(archive) ||
	    !check(archive,
		   history_store_append(archive->store, folder->name,
					&tenant->needs.fresh, &problem),
		   &problem))
		return;
	if (archive->failing)
		say(LOG_INFO, "the history is being written to %s again",
		    archive->path);
	archive->failing = false;
}

static void load(struct archive *archive, const struct folder *folder,
		 const struct tenant *tenant, struct observation *seen)
{
	uint64_t horizon_ns = horizon_of(tenant);
	struct history known = { 0 };
	struct problem problem;

	if (!check(archive,
		   history_store_load(archive->store, folder->name, &known,
				      &problem),
		   &problem))
		return;
	if (history_sum(&known,
			horizon_ns ? excess(seen->date_ns, horizon_ns) : 0,
			&seen->past) &&
	    !seen->recalled)
		say(LOG_INFO, "%s: starting from its history, which covers %s",
		    folder->name, SPAN(seen->past.watched_ns));
	history_clear(&known);
}

void archive_exchange(struct archive *archive, struct folder *folder,
		      struct tenant *tenant, struct observation *seen)
{
	uint64_t now = monotonic_ns();
	struct problem problem;

	if (!folder->named || now < folder->next_ns)
		return;
	archive_store(archive, folder, tenant);
	if (is_open(archive))
		load(archive, folder, tenant, seen);
	seen->recalled = true;
	/* Often at first, so that "pathmm recommend" soon has something to say. */
	folder->next_ns =
		archive->read_only ?
			UNLIMITED :
			now + min_u64(now - folder->first_ns +
					      STORE_EPOCHS *
						      tenant->policy
							      ->interval_ns,
				      STORE_NS);
	if (archive->store && !archive->read_only &&
	    now >= archive->next_prune_ns) {
		archive->next_prune_ns = now + PRUNE_NS;
		check(archive,
		      history_store_prune(archive->store, seen->date_ns,
					  &problem),
		      &problem);
	}
}
