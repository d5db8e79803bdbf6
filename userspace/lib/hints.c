// SPDX-License-Identifier: GPL-2.0
/* The program's end of the hint channel. */
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "hint_wire.h"
#include "internal.h"

#define RETRY_MS 100
#define REPLY_MS 2000

/* Guards @kept. Held across fork(), so that the child finds it whole. */
static pthread_mutex_t lock;
static pthread_once_t lock_is_set_up = PTHREAD_ONCE_INIT;

static struct {
	struct hint_message regions[PATHMM_MAX_REGIONS], phase;
	size_t nr_regions;
	bool connected;
	int socket;
	uint32_t serial;
	int64_t retry_ms;
} kept;

static int64_t now_ms(void)
{
	return (int64_t)(monotonic_ns() / 1000000);
}

static void hang_up(void)
{
	if (kept.connected)
		close(kept.socket);
	kept.connected = false;
}

static void take_lock(void)
{
	pthread_mutex_lock(&lock);
}

static void drop_lock(void)
{
	pthread_mutex_unlock(&lock);
}

/* The child speaks for itself. */
static void enter_child(void)
{
	hang_up();
	kept.retry_ms = 0;
	drop_lock();
}

static void set_up_lock(void)
{
	pthread_mutex_init(&lock, NULL);
	pthread_atfork(take_lock, drop_lock, enter_child);
}

static void begin(void)
{
	pthread_once(&lock_is_set_up, set_up_lock);
	take_lock();
}

static int find_own_cgroup(struct pathmm_cgroup *cgroup)
{
	char path[PATHMM_PATH_MAX];

	if (!libpathmm_cgroup_path_of("/proc", 0, path))
		return libpathmm_fail(ENODEV,
				      "this process is in no cgroup v2");
	/* Without its slash, it cannot be taken for a full path. */
	return pathmm_cgroup_resolve(path[1] ? path + 1 : ".", cgroup);
}

/* Moves ->path and ->dir to the parent; false at the root. */
static bool climb(struct pathmm_cgroup *cgroup)
{
	char *slash = strrchr(cgroup->path, '/');

	if (!slash || !slash[1])
		return false;
	*slash = '\0';
	*strrchr(cgroup->dir, '/') = '\0';
	return true;
}

static bool connect_to(const struct pathmm_cgroup *cgroup)
{
	struct sockaddr_un address;
	struct stat st;

	if (stat(cgroup->dir, &st) || !hint_address(&address, st.st_ino))
		return false;
	kept.socket = socket(AF_UNIX,
			     SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	kept.connected = kept.socket >= 0;
	if (kept.connected &&
	    connect(kept.socket, (struct sockaddr *)&address, sizeof(address)))
		hang_up();
	return kept.connected;
}

/* A listener that has fallen behind gets everything anew, later. */
static void transmit(const struct hint_message *message)
{
	if (kept.connected &&
	    send(kept.socket, message, sizeof(*message), MSG_NOSIGNAL) < 0)
		hang_up();
}

/* Finds a listener, if it is time to look, and tells it all that is kept. */
static void reconnect(void)
{
	struct pollfd peer = { .fd = kept.socket };
	struct pathmm_cgroup cgroup;

	if (kept.connected && poll(&peer, 1, 0) > 0)
		hang_up();
	if (kept.connected || now_ms() < kept.retry_ms)
		return;
	kept.retry_ms = now_ms() + RETRY_MS;
	if (find_own_cgroup(&cgroup))
		return;
	while (!connect_to(&cgroup))
		if (!climb(&cgroup))
			return;
	/* Room for all the regions at once. */
	setsockopt(kept.socket, SOL_SOCKET, SO_SNDBUF, &(int){ 1 << 20 },
		   sizeof(int));
	for (size_t i = 0; i < kept.nr_regions; i++)
		transmit(&kept.regions[i]);
	if (kept.phase.version)
		transmit(&kept.phase);
}

/* Returns whether the listener replied. */
static bool ask(struct hint_message message, struct hint_reply *reply)
{
	int64_t deadline = now_ms() + REPLY_MS, left;

	message.serial = ++kept.serial ?: ++kept.serial;
	transmit(&message);
	while (kept.connected && (left = deadline - now_ms()) > 0) {
		struct pollfd peer = { .fd = kept.socket, .events = POLLIN };

		if (poll(&peer, 1, (int)left) <= 0)
			continue;
		if (recv(kept.socket, reply, sizeof(*reply), 0) !=
		    sizeof(*reply)) {
			hang_up();
		} else if (reply->serial == message.serial) {
			reply->refusal[sizeof(reply->refusal) - 1] = '\0';
			return true;
		}
	}
	return false;
}

static int copy_text(char field[PATHMM_NAME_MAX], const char *text,
		     const char *what)
{
	if (!text || !*text || !hint_text_fits(text))
		return libpathmm_fail(
			EINVAL,
			"%s takes 1 to %d bytes, without control characters",
			what, PATHMM_NAME_MAX - 1);
	strncpy(field, text, PATHMM_NAME_MAX - 1);
	return 0;
}

static int keep_region(struct hint_message *region)
{
	size_t count = 0;

	for (size_t i = 0; i < kept.nr_regions; i++) {
		const struct hint_message *old = &kept.regions[i];

		if (!strcmp(old->name, region->name))
			memcpy(region->policy, old->policy, PATHMM_NAME_MAX);
		if (old->start >= region->end || old->end <= region->start)
			kept.regions[count++] = *old;
	}
	if (count == PATHMM_MAX_REGIONS)
		return libpathmm_fail(ENOSPC,
				      "a process can name at most %d regions",
				      PATHMM_MAX_REGIONS);
	kept.regions[count] = *region;
	kept.nr_regions = count + 1;
	return 0;
}

int pathmm_name_region(const void *start, size_t length, const char *name)
{
	struct hint_message region = { HINT_VERSION, HINT_REGION,
				       .start = (uintptr_t)start,
				       .end = (uintptr_t)start + length };
	int err = copy_text(region.name, name, "a region's name");

	if (err)
		return err;
	if (region.end <= region.start)
		return libpathmm_fail(EINVAL,
				      "region \"%s\" is empty, or wraps around",
				      name);
	begin();
	reconnect();
	err = keep_region(&region);
	if (!err)
		transmit(&region);
	drop_lock();
	return err;
}

int pathmm_announce_phase(const char *name)
{
	struct hint_message phase = { HINT_VERSION, .type = HINT_PHASE };
	int err = copy_text(phase.name, name, "a phase's name");

	if (err)
		return err;
	begin();
	kept.phase.version = 0;
	reconnect();
	kept.phase = phase;
	transmit(&phase);
	drop_lock();
	return 0;
}

static int set_policy(const char *name, const char *policy)
{
	struct hint_reply reply;
	bool found = false;

	for (size_t i = 0; i < kept.nr_regions; i++) {
		struct hint_message region = kept.regions[i];

		if (strcmp(region.name, name) != 0)
			continue;
		memcpy(region.policy, policy, PATHMM_NAME_MAX);
		if (found)
			transmit(&region);
		else if (ask(region, &reply) && *reply.refusal)
			return libpathmm_fail(EINVAL, "%s", reply.refusal);
		kept.regions[i] = region;
		found = true;
	}
	if (found)
		return 0;
	return libpathmm_fail(
		ENOENT,
		"there is no region \"%s\"; call pathmm_name_region() first",
		name);
}

int pathmm_set_region_policy(const char *region, const char *policy)
{
	struct hint_message texts = { 0 };
	int err = copy_text(texts.name, region, "a region's name") ?:
			  copy_text(texts.policy, policy, "a policy");

	if (err)
		return err;
	begin();
	reconnect();
	err = set_policy(texts.name, texts.policy);
	drop_lock();
	return err;
}

int pathmm_allowance(uint64_t *bytes)
{
	struct pathmm_cgroup cgroup;
	int err;

	begin();
	reconnect();
	drop_lock();
	err = find_own_cgroup(&cgroup);
	if (err)
		return err;
	*bytes = UINT64_MAX;
	do {
		uint64_t limit = pathmm_cgroup_limit(&cgroup);

		*bytes = limit < *bytes ? limit : *bytes;
	} while (climb(&cgroup));
	return 0;
}

bool pathmm_hints_heard(void)
{
	struct hint_message ping = { HINT_VERSION, .type = HINT_PING };
	struct hint_reply reply;
	bool heard;

	begin();
	kept.retry_ms = 0;
	reconnect();
	heard = ask(ping, &reply);
	drop_lock();
	return heard;
}
