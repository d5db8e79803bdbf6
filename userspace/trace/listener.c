// SPDX-License-Identifier: GPL-2.0
#include "listener.h"

#include <errno.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"

#define MAX_CLIENTS 256
/* For each client, in one call of listener_serve(). */
#define MAX_MESSAGES 64
/* A process can be moved to another cgroup while it is connected. */
#define RECHECK_NS NS_PER_S

/* @pid 0 is a free slot. */
struct client {
	int socket;
	pid_t pid;
	u64 checked_ns;
};

struct listener {
	struct pathmm_cgroup cgroup;
	struct hint_handler handler;
	struct sockaddr_un address;
	int socket, epoll;
	struct client clients[MAX_CLIENTS];
};

static bool decode(const struct hint_message *message, u32 pid,
		   struct trace_event *event, struct problem *refusal)
{
	if (!hint_text_fits(message->name) || !*message->name ||
	    !hint_text_fits(message->policy))
		return problem_set(refusal, "a name is malformed");
	if (message->type == HINT_PHASE) {
		event->type = TRACE_PHASE;
		event->phase = (struct trace_phase){ pid, message->name };
		return true;
	}
	if (message->type != HINT_REGION)
		return problem_set(refusal, "this release has no such hint");
	event->type = TRACE_REGION;
	event->region = (struct trace_region){ pid, message->start,
					       message->end, message->name,
					       message->policy };
	return message->start < message->end ||
	       problem_set(refusal, "the region is empty");
}

bool hint_dispatch(const struct hint_handler *handler, u32 pid,
		   const void *bytes, size_t size, struct hint_reply *reply)
{
	struct trace_event event = { 0 };
	struct hint_message message;
	struct problem refusal;

	if (size < sizeof(message))
		return false;
	memcpy(&message, bytes, sizeof(message));
	if (message.version != HINT_VERSION)
		return false;
	*reply = (struct hint_reply){ .serial = message.serial };
	if (message.type != HINT_PING &&
	    !(decode(&message, pid, &event, &refusal) &&
	      handler->take(handler->context, &event, &refusal)))
		memccpy(reply->refusal, refusal.text, '\0',
			sizeof(reply->refusal) - 1);
	return message.serial;
}

static int new_socket(void)
{
	return socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK,
		      0);
}

void listener_clear(const struct pathmm_cgroup *cgroup)
{
	struct sockaddr_un address;
	int probe = new_socket();

	if (probe < 0)
		return;
	if (hint_address(&address, cgroup->id) &&
	    connect(probe, (struct sockaddr *)&address, sizeof(address)) &&
	    errno == ECONNREFUSED)
		unlink(address.sun_path);
	close(probe);
}

static bool watch(const struct listener *listener, int fd,
		  struct client *client)
{
	struct epoll_event event = { .events = EPOLLIN, .data.ptr = client };

	return !epoll_ctl(listener->epoll, EPOLL_CTL_ADD, fd, &event);
}

/* Anybody may connect: who is heard is decided by cgroup, not by user. */
static bool publish(struct listener *listener)
{
	mode_t mask = umask(0);
	bool bound;

	mkdir(hint_directory(), 0755);
	bound = !bind(listener->socket, (struct sockaddr *)&listener->address,
		      sizeof(listener->address));
	umask(mask);
	return bound && !listen(listener->socket, MAX_CLIENTS);
}

struct listener *listener_open(const struct pathmm_cgroup *cgroup,
			       struct hint_handler handler,
			       struct problem *problem)
{
	struct listener *listener = must_alloc(1, sizeof(*listener));
	int code;

	listener->cgroup = *cgroup;
	listener->handler = handler;
	listener_clear(cgroup);
	listener->socket = new_socket();
	listener->epoll = epoll_create1(EPOLL_CLOEXEC);
	errno = ENAMETOOLONG;
	if (hint_address(&listener->address, cgroup->id) &&
	    !setsockopt(listener->socket, SOL_SOCKET, SO_PASSCRED, &(int){ 1 },
			sizeof(int)) &&
	    publish(listener) && watch(listener, listener->socket, NULL))
		return listener;
	code = errno;
	problem_set(problem, "cannot listen at %s: %s",
		    listener->address.sun_path, strerror(code));
	close(listener->socket);
	close(listener->epoll);
	free(listener);
	errno = code;
	return NULL;
}

void listener_close(struct listener *listener)
{
	if (!listener)
		return;
	unlink(listener->address.sun_path);
	for (int i = 0; i < MAX_CLIENTS; i++)
		if (listener->clients[i].pid)
			close(listener->clients[i].socket);
	close(listener->socket);
	close(listener->epoll);
	free(listener);
}

int listener_fd(const struct listener *listener)
{
	return listener->epoll;
}

static bool admit(struct listener *listener, int socket)
{
	struct client *client = listener->clients;
	socklen_t size = sizeof(struct ucred);
	struct ucred peer;

	while (client < listener->clients + MAX_CLIENTS && client->pid)
		client++;
	if (client == listener->clients + MAX_CLIENTS ||
	    getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) ||
	    !libpathmm_cgroup_holds(&listener->cgroup, peer.pid) ||
	    !watch(listener, socket, client))
		return false;
	*client = (struct client){ socket, peer.pid, monotonic_ns() };
	return true;
}

static void accept_clients(struct listener *listener)
{
	for (int i = 0; i < MAX_MESSAGES; i++) {
		int socket = accept4(listener->socket, NULL, NULL,
				     SOCK_CLOEXEC | SOCK_NONBLOCK);

		if (socket < 0)
			return;
		if (!admit(listener, socket))
			close(socket);
	}
}

/* There is room for credentials alone, so the kernel installs no files. */
static ssize_t receive(int socket, struct hint_message *message, pid_t *sender)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(struct ucred))];
	} control = { 0 };
	struct iovec part = { message, sizeof(*message) };
	struct msghdr packet = { .msg_iov = &part,
				 .msg_iovlen = 1,
				 .msg_control = &control,
				 .msg_controllen = sizeof(control) };
	ssize_t size = recvmsg(socket, &packet, MSG_CMSG_CLOEXEC);
	struct ucred credentials = { 0 };

	if (control.header.cmsg_type == SCM_CREDENTIALS)
		memcpy(&credentials, CMSG_DATA(&control.header),
		       sizeof(credentials));
	*sender = credentials.pid;
	return size;
}

static bool still_belongs(const struct listener *listener,
			  struct client *client)
{
	if (monotonic_ns() - client->checked_ns < RECHECK_NS)
		return true;
	client->checked_ns = monotonic_ns();
	return libpathmm_cgroup_holds(&listener->cgroup, client->pid);
}

/* Returns whether the client stays. */
static bool hear(struct listener *listener, struct client *client)
{
	for (int i = 0; i < MAX_MESSAGES; i++) {
		struct hint_message message;
		struct hint_reply reply;
		pid_t sender;
		ssize_t size = receive(client->socket, &message, &sender);

		if (size < 0)
			return errno == EAGAIN || errno == EINTR;
		/* The socket may have been handed to another process. */
		if (!size || sender != client->pid ||
		    !still_belongs(listener, client))
			return false;
		if (hint_dispatch(&listener->handler, client->pid, &message,
				  size, &reply))
			send(client->socket, &reply, sizeof(reply),
			     MSG_NOSIGNAL);
	}
	return true;
}

static void dismiss(struct listener *listener, struct client *client)
{
	pid_t pid = client->pid;

	close(client->socket);
	client->pid = 0;
	/* It may have connected anew already. */
	for (int i = 0; i < MAX_CLIENTS; i++)
		if (listener->clients[i].pid == pid)
			return;
	if (listener->handler.leave)
		listener->handler.leave(listener->handler.context, pid);
}

void listener_serve(struct listener *listener)
{
	struct epoll_event events[16];
	int count = epoll_wait(listener->epoll, events, ARRAY_SIZE(events), 0);

	for (int i = 0; i < count; i++) {
		struct client *client = events[i].data.ptr;

		if (!client)
			accept_clients(listener);
		else if (!hear(listener, client))
			dismiss(listener, client);
	}
}
