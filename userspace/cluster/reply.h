/* SPDX-License-Identifier: GPL-2.0 */
/* A reply of Prometheus' HTTP API. Only one result at a time is in memory. */
#ifndef PATHMM_CLUSTER_REPLY_H
#define PATHMM_CLUSTER_REPLY_H

#include "base/json_read.h"
#include "base/support.h"

typedef void take_result(json_object *result, void *context);

/* Texts are empty if the reply has none. */
struct reply {
	bool success;
	bool truncated;
	struct problem type, error;
	struct problem warning; /* the first that may mean missing data */
	struct problem remark; /* the first info, or warning about the query */
};

/* Calls @take with each result. Returns false if @text is no such reply. */
bool reply_parse(const char *text, take_result *take, void *context,
		 struct reply *reply);

/* The value of an instant vector's result, or NAN. */
double reply_value(json_object *result);

/*
 * Its label as the exporter gave it. Unless it is told to honour them, Prometheus
 * renames the labels that the target has too, such as its own pod's.
 */
const char *reply_label(json_object *result, const char *name);

#endif
