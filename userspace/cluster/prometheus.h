/* SPDX-License-Identifier: GPL-2.0 */
/* Asks a Prometheus, in smaller parts where it finds a question too large. */
#ifndef PATHMM_CLUSTER_PROMETHEUS_H
#define PATHMM_CLUSTER_PROMETHEUS_H

#include "http.h"
#include "reply.h"

/* The caller fills in what comes before @now_s, and @http's URL and credentials. */
struct prometheus {
	struct http http;
	char *matchers; /* for every selector; NULL, or by prometheus_match() */
	bool partial; /* an answer that may lack data will do */
	FILE *progress; /* a terminal, or NULL */

	double now_s; /* by its clock; every question is about this moment */
	struct problem remark; /* the first that it made beside its answers */
	unsigned int asked, planned;
	uint64_t start_ns, shown_ns;
};

/**
 * struct prometheus_query - one question
 * @text: PromQL, in which each selector ends with a "$" for more matchers
 * @values_since_s: if not 0, ask for the values of @label since then instead
 * @label: its last characters divide the question into parts
 * @alphabet: of those
 * @depth: how many of them each value is sure to have
 * @take: may see a result twice
 * @context: for @take
 */
struct prometheus_query {
	const char *text;
	double values_since_s;
	const char *label, *alphabet;
	size_t depth;
	take_result *take;
	void *context;
};

/* Adds LABEL=VALUE to the matchers. Returns whether @text is of that form. */
bool prometheus_match(struct prometheus *server, const char *text);

/* Reads its clock, which also shows that it is a Prometheus. */
bool prometheus_open(struct prometheus *server, struct problem *problem);
bool prometheus_ask(struct prometheus *server,
		    const struct prometheus_query *query,
		    struct problem *problem);
void prometheus_close(struct prometheus *server);

#endif
