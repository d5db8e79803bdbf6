/* SPDX-License-Identifier: GPL-2.0 */
/* The Prometheus endpoint. It runs in the main loop and never blocks. */
#ifndef PATHMM_DAEMON_METRICS_H
#define PATHMM_DAEMON_METRICS_H

#include "daemon/roster.h"

struct MHD_Daemon;

struct server {
	struct MHD_Daemon *http; /* NULL: off */
	union address address;
};

/* Serves at @address, or nowhere. On failure, logs and keeps the old address. */
bool server_listen(struct server *server, const union address *address,
		   struct roster *roster);

/* Readable when server_run() has work; -1 if off. */
int server_fd(const struct server *server);
void server_run(struct server *server);

void metrics_write(const struct roster *roster, FILE *out);
void metrics_write_pods(const struct pods *pods, FILE *out);
/* Adds the labels that name @run to a sample. */
void metrics_label_run(FILE *out, const struct run *run);

#endif
