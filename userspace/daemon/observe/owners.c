// SPDX-License-Identifier: GPL-2.0
#include "daemon/observe/owners.h"

#define TIMEOUT_S 10
/* The API server stores no larger object. */
#define MAX_OBJECT_BYTES (4 * MIB)

static bool goes_on(void *context)
{
	const struct owners *owners = context;

	return !owners->cancelled;
}

static void *ask_all(void *context)
{
	struct owners *owners = context;
	char *token = must_format("%s/token", owners->account);
	char *ca_file = must_format("%s/ca.crt", owners->account);
	struct http http = { .url = owners->url,
			     .ca_file = ca_file,
			     .timeout_s = TIMEOUT_S,
			     .most_bytes = MAX_OBJECT_BYTES,
			     .direct = true,
			     .tick = goes_on,
			     .context = owners };
	struct problem problem = { "" };
	/* The kubelet renews the token, so it is read each time. */
	bool up = http_read_token(&http, token, &problem);

	for (size_t i = 0; i < owners->count; i++) {
		struct owner_query *query = &owners->queries[i];
		enum owner_result result =
			up ? owner_find(&http, &query->container, &query->facts,
					&problem) :
			     OWNER_NO_SERVER;

		up = result != OWNER_NO_SERVER && goes_on(owners);
		query->found = result == OWNER_FOUND;
		query->problem = problem;
	}
	http_close(&http);
	free(ca_file);
	free(token);
	return NULL;
}

void owners_add(struct owners *owners, uint64_t id,
		const struct kube_container *container)
{
	RESERVE(owners->queries, owners->capacity, owners->count + 1);
	owners->queries[owners->count++] = (struct owner_query){
		.id = id,
		.container = *container,
		.problem.text = "there is no thread to ask on",
	};
}

void owners_ask(struct owners *owners, const struct config *config)
{
	if (!owners->count)
		return;
	free(owners->url);
	free(owners->account);
	owners->url = must_strdup(config->kubernetes);
	owners->account = must_strdup(config->service_account);
	owners->busy = !pthread_create(&owners->thread, NULL, ask_all, owners);
}

bool owners_are_idle(struct owners *owners)
{
	if (owners->busy && !pthread_tryjoin_np(owners->thread, NULL))
		owners->busy = false;
	return !owners->busy;
}

void owners_free(struct owners *owners)
{
	owners->cancelled = true;
	if (owners->busy)
		pthread_join(owners->thread, NULL);
	free(owners->queries);
	free(owners->url);
	free(owners->account);
}
