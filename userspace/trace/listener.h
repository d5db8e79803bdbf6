/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The pager's and the recorder's end of the hint channel. It hears only the
 * processes of one cgroup, each about its own memory, and never waits for one.
 */
#ifndef PATHMM_TRACE_LISTENER_H
#define PATHMM_TRACE_LISTENER_H

#include "event.h"
#include "hint_wire.h"

/**
 * struct hint_handler - who is told
 * @take: gets a TRACE_REGION or a TRACE_PHASE; false refuses it
 * @leave: if set, hears that a process has hung up
 * @context: for both
 */
struct hint_handler {
	bool (*take)(void *context, struct trace_event *event,
		     struct problem *refusal);
	void (*leave)(void *context, u32 pid);
	void *context;
};

struct listener;

/* NULL on failure, with errno EADDRINUSE if the cgroup has a listener. */
struct listener *listener_open(const struct pathmm_cgroup *cgroup,
			       struct hint_handler handler,
			       struct problem *problem);
void listener_close(struct listener *listener);

/* Removes what a listener that was killed has left behind. */
void listener_clear(const struct pathmm_cgroup *cgroup);

/* Readable when listener_serve() has work. */
int listener_fd(const struct listener *listener);
void listener_serve(struct listener *listener);

/*
 * Checks the @size bytes that @pid sent, and hands them to @handler. Returns
 * whether @reply is to be sent.
 */
bool hint_dispatch(const struct hint_handler *handler, u32 pid,
		   const void *bytes, size_t size, struct hint_reply *reply);

#endif
