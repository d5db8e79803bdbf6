/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The hint channel: a SOCK_SEQPACKET socket, named for the inode number of the
 * listener's cgroup. Later releases may lengthen a message and add types.
 */
#ifndef PATHMM_LIB_HINT_WIRE_H
#define PATHMM_LIB_HINT_WIRE_H

#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "pathmm_hints.h"

#define HINT_VERSION 1

enum hint_type {
	/* Asks only for a reply. */
	HINT_PING,
	HINT_REGION,
	HINT_PHASE,
};

/* A listener replies if @serial is not 0. */
struct hint_message {
	uint16_t version;
	uint16_t type;
	uint32_t serial;
	uint64_t start;
	uint64_t end;
	char name[PATHMM_NAME_MAX];
	char policy[PATHMM_NAME_MAX];
};

/* @refusal is "" if the hint was taken. */
struct hint_reply {
	uint32_t serial;
	char refusal[508];
};

static inline const char *hint_directory(void)
{
	return secure_getenv("PATHMM_HINTS") ?: "/run/pathmm-hints";
}

/* False if the directory's name is too long. */
static inline bool hint_address(struct sockaddr_un *address, uint64_t cgroup)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	return (size_t)snprintf(address->sun_path, sizeof(address->sun_path),
				"%s/%llu", hint_directory(),
				(unsigned long long)cgroup) <
	       sizeof(address->sun_path);
}

/* Whether @text ends within a field, and has no control characters. */
static inline bool hint_text_fits(const char *text)
{
	for (int i = 0; i < PATHMM_NAME_MAX; i++)
		if ((unsigned char)text[i] < ' ' || text[i] == 0x7f)
			return !text[i];
	return false;
}

/* The cgroup v2 path of process @pid, or of this one if that is 0, by @proc. */
bool libpathmm_cgroup_path_of(const char *proc, pid_t pid,
			      char path[PATHMM_PATH_MAX]);

/* Whether process @pid is in @cgroup or below it. */
bool libpathmm_cgroup_holds(const struct pathmm_cgroup *cgroup, pid_t pid);

#endif
