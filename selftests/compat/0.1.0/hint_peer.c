// SPDX-License-Identifier: GPL-2.0
/*
 * Either end of version 1 of the hint channel, without the library.
 *
 *   hint_peer listen SOCKET   prints what one client sends, and answers it
 *   hint_peer send SOCKET     gives hints, then writes a trace of its region
 */
#include <assert.h>
#include <pathmm_trace.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define START 0x100000
#define PAGE 4096
#define PAGES 8

enum {
	PING,
	REGION,
	PHASE,
	UNKNOWN = 0xffff
};

struct message {
	uint16_t version, type;
	uint32_t serial;
	uint64_t start, end;
	char name[128], policy[128];
};

struct reply {
	uint32_t serial;
	char refusal[508];
};

static void serve(int peer)
{
	struct message m;

	/* The socket cuts off whatever a later release has added. */
	while (recv(peer, &m, sizeof(m), 0) == sizeof(m)) {
		struct reply reply = { m.serial };

		printf("version %u type %u %lx-%lx \"%s\" \"%s\"\n", m.version,
		       m.type, m.start, m.end, m.name, m.policy);
		if (!strcmp(m.policy, "bad"))
			strcpy(reply.refusal, "refused");
		if (m.serial)
			assert(send(peer, &reply, sizeof(reply), 0) > 0);
	}
}

/* Returns whether the listener took the hint. */
static int ask(int peer, struct message m)
{
	struct reply reply;

	assert(send(peer, &m, sizeof(m), 0) == sizeof(m));
	assert(recv(peer, &reply, sizeof(reply), 0) == sizeof(reply));
	assert(reply.serial == m.serial);
	return !*reply.refusal;
}

static void give_hints(int peer)
{
	struct message unanswered = { 1, PHASE, .name = "first-phase" };

	assert(send(peer, &unanswered, sizeof(unanswered), 0) > 0);
	assert(ask(peer, (struct message){ 1, PING, 1 }));
	assert(!ask(peer, (struct message){ 1, UNKNOWN, 2, .name = "x" }));
	assert(ask(peer, (struct message){ 1, REGION, 3, START,
					   START + PAGES * PAGE, "table" }));
}

/* Three rounds over the region, as the released module would report them. */
static void write_trace(void)
{
	struct pathmm_trace_record records[1 + 3 * PAGES] = {
		{ .type = PATHMM_TRACE_START, .id = 1, .index = PAGE }
	};

	for (int i = 0; i < 3 * PAGES; i++)
		records[1 + i] = (struct pathmm_trace_record){
			.type = PATHMM_TRACE_ACCESS,
			.time_ns = 1 + i,
			.address = START + i % PAGES * PAGE,
			.index = START / PAGE + i % PAGES,
			.id = i % PAGES,
			.pid = getpid(),
			.flags = i < PAGES ? PATHMM_TRACE_FIRST : 0,
		};
	assert(write(1, records, sizeof(records)) == sizeof(records));
}

int main(int argc, char **argv)
{
	struct sockaddr_un address = { AF_UNIX };
	int end = socket(AF_UNIX, SOCK_SEQPACKET, 0);

	assert(argc == 3 && strlen(argv[2]) < sizeof(address.sun_path));
	strcpy(address.sun_path, argv[2]);
	/* A broken peer must fail the test, not hang it. */
	alarm(60);
	if (!strcmp(argv[1], "send")) {
		assert(!connect(end, (void *)&address, sizeof(address)));
		give_hints(end);
		write_trace();
		return 0;
	}
	assert(!bind(end, (void *)&address, sizeof(address)));
	assert(!listen(end, 1));
	fputs("listening\n", stderr);
	serve(accept(end, NULL, NULL));
	return 0;
}
