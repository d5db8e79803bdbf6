// SPDX-License-Identifier: GPL-2.0
/* Ways to take memory for a moment, or to seem to, other than a page at a fault. */
#include <err.h>
#include <netinet/in.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define MIB (1UL << 20)
#define HUGE_PAGE (2 * MIB)
#define LINGER_SECONDS 60
#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25
#endif

static size_t bytes;
static const char *argument;

static char *map(size_t length, int flags)
{
	return mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_ANONYMOUS | flags,
		    -1, 0);
}

/* As PostgreSQL does before it settles for small pages. */
static void reserve(void)
{
	char *memory = map(bytes, MAP_SHARED | MAP_HUGETLB);

	puts(memory == MAP_FAILED ? "refused" : "granted");
}

static char *write_every(size_t stride, int flags, int advice)
{
	char *memory = map(bytes + HUGE_PAGE, flags);

	if (memory == MAP_FAILED)
		err(1, "cannot map %zu bytes", bytes);
	memory += -(uintptr_t)memory % HUGE_PAGE;
	madvise(memory, bytes, advice);
	for (size_t offset = 0; offset < bytes; offset += stride)
		memory[offset] = 1;
	return memory;
}

static void stride_private(void)
{
	write_every(strtoul(argument, NULL, 10) << 10, MAP_PRIVATE,
		    MADV_NORMAL);
}

static void stride_shared(void)
{
	write_every(strtoul(argument, NULL, 10) << 10, MAP_SHARED, MADV_NORMAL);
}

/* What khugepaged would do in its own time. */
static void collapse(void)
{
	char *memory = write_every(HUGE_PAGE, MAP_PRIVATE, MADV_NOHUGEPAGE);

	if (madvise(memory, bytes, MADV_HUGEPAGE) ||
	    madvise(memory, bytes, MADV_COLLAPSE))
		err(1, "cannot make huge pages");
}

/* Returns once the other end holds it all. */
static void send_from_outside(const struct sockaddr_in *address)
{
	struct linger linger = { .l_onoff = 1, .l_linger = LINGER_SECONDS };
	static char block[MIB / 16];
	FILE *procs = fopen(argument, "w");
	int out;

	if (!procs || fputs("0", procs) < 0 || fclose(procs))
		err(1, "cannot move to %s", argument);
	out = socket(AF_INET, SOCK_STREAM, 0);
	if (out < 0 ||
	    setsockopt(out, SOL_SOCKET, SO_LINGER, &linger, sizeof(linger)) ||
	    connect(out, (const struct sockaddr *)address, sizeof(*address)))
		err(1, "cannot connect");
	for (size_t sent = 0; sent < bytes; sent += sizeof(block))
		if (write(out, block, sizeof(block)) != sizeof(block))
			err(1, "cannot send");
	close(out);
}

/* It sleeps while its socket fills, and reads nothing. */
static void receive(void)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	int listener = socket(AF_INET, SOCK_STREAM, 0), room = 2 * bytes;
	socklen_t length = sizeof(address);
	int in, status;

	if (listener < 0 ||
	    setsockopt(listener, SOL_SOCKET, SO_RCVBUFFORCE, &room,
		       sizeof(room)) ||
	    bind(listener, (struct sockaddr *)&address, length) ||
	    getsockname(listener, (struct sockaddr *)&address, &length) ||
	    listen(listener, 1))
		err(1, "cannot listen");
	alarm(2 * LINGER_SECONDS);
	if (!fork()) {
		send_from_outside(&address);
		_exit(0);
	}
	in = accept(listener, NULL, NULL);
	if (in < 0 || wait(&status) < 0 || status)
		errx(1, "the sender has failed");
	close(in);
}

static const struct burst {
	const char *name;
	int argc;
	void (*run)(void);
} bursts[] = { { "reserve", 3, reserve },	 { "collapse", 3, collapse },
	       { "private", 4, stride_private }, { "shared", 4, stride_shared },
	       { "receive", 4, receive },	 {} };

int main(int argc, char **argv)
{
	const struct burst *burst = bursts;

	while (burst->name &&
	       (argc != burst->argc || strcmp(burst->name, argv[1]) != 0))
		burst++;
	if (!burst->name)
		errx(2, "usage: burst reserve|collapse MIB\n"
			"   or: burst private|shared MIB STRIDE_KIB\n"
			"   or: burst receive MIB SENDERS_CGROUP_PROCS");
	bytes = strtoul(argv[2], NULL, 10) * MIB;
	argument = argv[3];
	burst->run();
	return 0;
}
