/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to one server. A client belongs to one thread at a time. */
#ifndef PATHMM_CLUSTER_HTTP_H
#define PATHMM_CLUSTER_HTTP_H

#include "base/support.h"

#define HTTP_TOKEN_MAX 16384

/* The caller fills in all but @handle. Redirections are not followed. */
struct http {
	const char *url; /* which each request's path is added to */
	const char *ca_file; /* NULL: the system's authorities */
	char token[HTTP_TOKEN_MAX]; /* empty: none */
	long timeout_s;
	size_t most_bytes;
	bool direct; /* ignores the environment's proxy */
	/* Called every second or sooner, if set. Returns false to give up. */
	bool (*tick)(void *context);
	void *context;
	void *handle;
};

struct http_reply {
	long status; /* 0 if there was no whole answer */
	bool too_much; /* because it was too long or too late */
	char *body; /* ends with a NUL; the caller frees it */
	size_t length, capacity;
};

/* Whether @url is one that requests can be made to. */
bool http_is_url(const char *url);

/* Takes the token from @text, or from a file. No message shows it. */
bool http_set_token(struct http *http, const char *text, const char *source,
		    struct problem *problem);
bool http_read_token(struct http *http, const char *path,
		     struct problem *problem);

/* GET, or POST if there is a @form. Returns whether an answer came. */
bool http_request(struct http *http, const char *path, const char *form,
		  struct http_reply *reply, struct problem *problem);

/* @text as a part of a path or a form, for the caller to free. */
char *http_escape(const char *text);

void http_close(struct http *http);

#endif
