// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "prometheus.h"

/* Longer than its own default, so that it is the one to say so. */
#define TIMEOUT_S 150
#define MAX_REPLY_BYTES (32 * MIB)
#define MAX_DEPTH 2
#define PROGRESS_NS (100 * NS_PER_MS)

enum outcome {
	ANSWERED,
	TOO_LARGE,
	FAILED,
};

bool prometheus_match(struct prometheus *server, const char *text)
{
	const char *value = text;
	char *quoted, *to, *before = server->matchers;

	while (isalpha((unsigned char)*value) || *value == '_' ||
	       (value > text && isdigit((unsigned char)*value)))
		value++;
	if (value == text || *value != '=')
		return false;
	quoted = must_alloc(strlen(value), 4);
	to = quoted;
	for (const unsigned char *c = (const void *)(value + 1); *c; c++)
		to += snprintf(to, 5,
			       isalnum(*c) && *c < 0x80 ? "%c" : "\\x%02x", *c);
	server->matchers = must_format("%s,%.*s=\"%s\"", before ?: "",
				       (int)(value - text), text, quoted);
	free(quoted);
	free(before);
	return true;
}

static bool show_progress(void *context)
{
	struct prometheus *server = context;
	uint64_t now = monotonic_ns();

	if (server->progress && now - server->shown_ns >= PROGRESS_NS) {
		fprintf(server->progress,
			"\rAsking Prometheus: %u of %u, %u s\033[K",
			server->asked, server->planned,
			(unsigned int)((now - server->start_ns) / NS_PER_S));
		server->shown_ns = now;
	}
	return true;
}

/* Escaped for a URL. @end is what the values of the query's label end with. */
static char *complete(const struct prometheus *server,
		      const struct prometheus_query *query, const char *end)
{
	char *more = *end ? must_format(",%s=~\".*%s\"", query->label, end) :
			    must_strdup("");
	char *text = must_strdup(query->text), *escaped;

	/* From the right, since what is put in may hold the sign too. */
	for (size_t at = strlen(text); at--;) {
		char *before = text;

		if (text[at] != '$')
			continue;
		text = must_format("%.*s%s%s%s", (int)at, before,
				   server->matchers ?: "", more,
				   before + at + 1);
		free(before);
	}
	escaped = http_escape(text);
	free(text);
	free(more);
	return escaped;
}

static bool request(struct prometheus *server,
		    const struct prometheus_query *query, const char *end,
		    struct http_reply *raw, struct problem *problem)
{
	char *promql = complete(server, query, end), *text;
	bool answered;

	if (query->values_since_s)
		text = must_format(
			"/api/v1/label/%s/values?match%%5B%%5D=%s&start=%.3f&end=%.3f",
			query->label, promql, query->values_since_s,
			server->now_s);
	else if (server->now_s)
		text = must_format("query=%s&time=%.3f", promql, server->now_s);
	else
		text = must_format("query=%s", promql);
	answered =
		query->values_since_s ?
			http_request(&server->http, text, NULL, raw, problem) :
			http_request(&server->http, "/api/v1/query", text, raw,
				     problem);
	free(text);
	free(promql);
	return answered;
}

static const char *cure_for(long status)
{
	if (status == 401 || status == 403)
		return "give a token that it accepts, with --token-file";
	if (status / 100 == 3)
		return "give the address that it leads to";
	if (status == 429 || status / 100 == 5)
		return "try again later";
	return "give the address of Prometheus, with its path prefix if it has one";
}

/* Whatever answers may quote the request. */
static void hide_token(const struct prometheus *server, struct problem *problem)
{
	const char *token = server->http.token;
	/* A message may end in the middle of it. */
	size_t sign = min_u64(strlen(token), 16);
	char *at = sign ? memmem(problem->text, strlen(problem->text), token,
				 sign) :
			  NULL;

	if (at)
		*at = '\0';
}

static enum outcome judge(struct prometheus *server, const struct reply *reply,
			  struct problem *problem)
{
	const char *type = reply->type.text;

	if (!reply->success) {
		problem_set(problem, "it reports an error (%s): %s", type,
			    reply->error.text);
		return !strcmp(type, "execution") || !strcmp(type, "timeout") ?
			       TOO_LARGE :
			       FAILED;
	}
	if (reply->truncated) {
		problem_set(problem, "it cuts its answers short");
		return TOO_LARGE;
	}
	if (*reply->warning.text && !server->partial) {
		problem_set(
			problem,
			"its answer may lack data, which --partial accepts: %s",
			reply->warning.text);
		return FAILED;
	}
	if (*reply->warning.text)
		server->remark = reply->warning;
	else if (!*server->remark.text)
		server->remark = reply->remark;
	hide_token(server, &server->remark);
	return ANSWERED;
}

static enum outcome ask_once(struct prometheus *server,
			     const struct prometheus_query *query,
			     const char *end, struct problem *problem)
{
	struct http_reply raw;
	enum outcome outcome;
	struct reply reply;

	server->asked++;
	if (!request(server, query, end, &raw, problem)) {
		outcome = raw.too_much ? TOO_LARGE : FAILED;
	} else if (reply_parse(raw.body, query->take, query->context, &reply)) {
		outcome = judge(server, &reply, problem);
	} else {
		problem_set(problem,
			    "the answer (HTTP %ld) is not Prometheus' API; %s",
			    raw.status, cure_for(raw.status));
		outcome = raw.status == 504 ? TOO_LARGE : FAILED;
	}
	free(raw.body);
	return outcome;
}

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_DEPTH deep
static enum outcome ask_part(struct prometheus *server,
			     const struct prometheus_query *query,
			     const char *end, struct problem *problem)
{
	enum outcome outcome = ask_once(server, query, end, problem);
	char longer[MAX_DEPTH + 1];

	if (outcome != TOO_LARGE ||
	    strlen(end) >= min_u64(query->depth, MAX_DEPTH))
		return outcome;
	server->planned += strlen(query->alphabet);
	outcome = ANSWERED;
	for (const char *c = query->alphabet; *c && outcome == ANSWERED; c++) {
		snprintf(longer, sizeof(longer), "%c%s", *c, end);
		outcome = ask_part(server, query, longer, problem);
	}
	return outcome;
}

bool prometheus_ask(struct prometheus *server,
		    const struct prometheus_query *query,
		    struct problem *problem)
{
	const char *url = server->http.url, *user = strrchr(url, '@');
	struct problem cause;
	enum outcome outcome = ask_part(server, query, "", &cause);

	if (outcome == ANSWERED)
		return true;
	hide_token(server, &cause);
	/* What comes before the "@" may be a password. */
	return problem_set(problem, "cannot use %s: %s%s",
			   user ? user + 1 : url, cause.text,
			   outcome == TOO_LARGE ?
				   "; ask about less, with --since or --match" :
				   "");
}

static void take_time(json_object *result, void *context)
{
	double value = reply_value(result);

	if (value >= 1 && value < 1e10)
		*(double *)context = value;
}

bool prometheus_open(struct prometheus *server, struct problem *problem)
{
	const struct prometheus_query clock = { .text = "vector(time())",
						.take = take_time,
						.context = &server->now_s };

	server->http.timeout_s = TIMEOUT_S;
	server->http.most_bytes = MAX_REPLY_BYTES;
	server->http.tick = show_progress;
	server->http.context = server;
	server->start_ns = monotonic_ns();
	server->planned++;
	return prometheus_ask(server, &clock, problem) &&
	       (server->now_s ||
		problem_set(problem, "Prometheus does not tell the time"));
}

void prometheus_close(struct prometheus *server)
{
	if (server->shown_ns)
		fputs("\r\033[K", server->progress);
	http_close(&server->http);
	free(server->matchers);
}
