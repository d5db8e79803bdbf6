// SPDX-License-Identifier: GPL-2.0
/* Prometheus' replies, and the quantities of the API server's. */
#include "cluster/owner.h"
#include "cluster/reply.h"
#include "fuzz.h"

static void take(json_object *result, void *context)
{
	assert(reply_label(result, "pod"));
	reply_value(result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	struct reply reply;

	if (reply_parse(text, take, NULL, &reply))
		assert(strchr(text, '}'));
	assert(kube_quantity(text) <= INT64_MAX);
	free(text);
	return 0;
}
