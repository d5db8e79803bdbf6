// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/log.h"
#include "daemon/metrics.h"

#define MAX_CONNECTIONS 16
#define TIMEOUT_S 10

static unsigned int refuse(FILE *out, unsigned int status)
{
	fputs("pathmmd serves only GET /metrics, /healthz and /readyz\n", out);
	return status;
}

/* Any answer shows health, since it comes from the main loop. */
static unsigned int write_page(const struct roster *roster, const char *url,
			       FILE *out)
{
	bool asks_ready = !strcmp(url, "/readyz");

	if (asks_ready && *roster->no_module.text) {
		fprintf(out, "%s\n", roster->no_module.text);
		return MHD_HTTP_SERVICE_UNAVAILABLE;
	}
	if (asks_ready || !strcmp(url, "/healthz"))
		fputs("ok\n", out);
	else if (!strcmp(url, "/metrics"))
		metrics_write(roster, out);
	else
		return refuse(out, MHD_HTTP_NOT_FOUND);
	return MHD_HTTP_OK;
}

static enum MHD_Result answer(void *roster, struct MHD_Connection *connection,
			      const char *url, const char *method,
			      const char *version, const char *upload,
			      size_t *upload_size, void **state)
{
	unsigned int status;
	struct MHD_Response *response;
	enum MHD_Result result;
	size_t length = 0;
	char *body = NULL;
	FILE *out = open_memstream(&body, &length);

	if (!out)
		return MHD_NO;
	if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
		status = refuse(out, MHD_HTTP_METHOD_NOT_ALLOWED);
	else
		status = write_page(roster, url, out);
	response =
		fclose(out) ?
			NULL :
			MHD_create_response_from_buffer(length, body,
							MHD_RESPMEM_MUST_FREE);
	if (!response) {
		free(body);
		return MHD_NO;
	}
	MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE,
				"text/plain; version=0.0.4; charset=utf-8");
	result = MHD_queue_response(connection, status, response);
	MHD_destroy_response(response);
	return result;
}

static struct MHD_Daemon *start(const union address *address,
				struct roster *roster)
{
	bool v6 = address->any.sa_family == AF_INET6;

	if (address->any.sa_family == AF_UNSPEC)
		return NULL;
	return MHD_start_daemon(MHD_USE_EPOLL | (v6 ? MHD_USE_DUAL_STACK : 0),
				ntohs(address->v4.sin_port), NULL, NULL, answer,
				roster, MHD_OPTION_SOCK_ADDR, &address->any,
				MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
				MHD_OPTION_CONNECTION_TIMEOUT, TIMEOUT_S,
				MHD_OPTION_END);
}

bool server_listen(struct server *server, const union address *address,
		   struct roster *roster)
{
	if (!memcmp(&address->v6, &server->address.v6, sizeof(address->v6)))
		return true;
	/* The old one goes first, as the new may want its port. */
	if (server->http)
		MHD_stop_daemon(server->http);
	server->http = start(address, roster);
	if (server->http || address->any.sa_family == AF_UNSPEC) {
		server->address = *address;
		return true;
	}
	say(LOG_ERR,
	    "cannot serve metrics on port %u: %s; choose another address or port",
	    ntohs(address->v4.sin_port), strerror(errno));
	server->http = start(&server->address, roster);
	return false;
}

int server_fd(const struct server *server)
{
	if (!server->http)
		return -1;
	return MHD_get_daemon_info(server->http, MHD_DAEMON_INFO_EPOLL_FD)
		->epoll_fd;
}

void server_run(struct server *server)
{
	MHD_UNSIGNED_LONG_LONG wait;

	/* Its epoll is edge-triggered: it may have work left and not show it. */
	for (int round = 0; server->http && round < 64; round++) {
		MHD_run(server->http);
		if (MHD_get_timeout(server->http, &wait) != MHD_YES || wait)
			break;
	}
}
