// SPDX-License-Identifier: GPL-2.0
#include "closed.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/fanotify.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/keymap.h"
#include "hint_wire.h"
#include "internal.h"

/* As many as the kernel queues. */
#define MAX_CLOSED 16384
/* Those of ext4 and XFS have 8 and 12. */
#define MAX_HANDLE_BYTES 24
#define EVENT_BYTES 64
/* Beyond this, all files are forgotten. */
#define MAX_KNOWN (1 << 18)
#define NEVER_BEFORE UINT32_MAX

/* @start: of what is left to drop. @gap: the closes since the file's previous one. */
struct closed {
	u64 start;
	u32 gap;
	/* A struct file_handle, aligned as that is. */
	u32 handle[(sizeof(struct file_handle) + MAX_HANDLE_BYTES) /
		   sizeof(u32)];
};

/**
 * struct closed_files - the state
 * @cgroup: whose closes count
 * @mount_point: of the file system; it is not held open, so that it can be unmounted
 * @notify: fanotify
 * @dry_run: nothing is dropped
 * @latest: from a hash of a file's handle to the number of its last close
 * @closes: so far; it may wrap
 * @top: the newest file is in @ring just below this
 * @count: of files in @ring
 * @dropped: files so far
 * @dropped_bytes: their size
 * @ring: files that were closed, and have not been dropped since
 */
struct closed_files {
	const struct pathmm_cgroup *cgroup;
	char *mount_point;
	int notify;
	bool dry_run;
	struct keymap latest;
	u32 closes, top, count;
	u64 dropped, dropped_bytes;
	struct closed ring[MAX_CLOSED];
};

static bool is_directory_on(const char *path, u32 device)
{
	struct stat st;

	return !stat(path, &st) && S_ISDIR(st.st_mode) && st.st_dev == device;
}

static char *find_mount_point(u32 device)
{
	FILE *mounts = fopen("/proc/self/mountinfo", "re");
	char *wanted = must_format("%u:%u", major(device), minor(device));
	char *line = NULL, *found = NULL;
	size_t size = 0;

	while (mounts && !found && getline(&line, &size, mounts) > 0) {
		char *rest = line, *words[5];

		for (size_t i = 0; i < ARRAY_SIZE(words); i++)
			words[i] = libpathmm_next_word(&rest);
		libpathmm_unescape(words[4]);
		if (!strcmp(words[2], wanted) &&
		    is_directory_on(words[4], device))
			found = must_format("%s", words[4]);
	}
	if (mounts)
		fclose(mounts);
	free(line);
	free(wanted);
	return found;
}

struct closed_files *closed_files_watch(const struct pathmm_cgroup *cgroup,
					u32 device, bool dry_run,
					struct problem *problem)
{
	struct closed_files *files = must_alloc(1, sizeof(*files));

	files->cgroup = cgroup;
	files->dry_run = dry_run;
	files->mount_point = find_mount_point(device);
	files->notify =
		fanotify_init(FAN_REPORT_FID | FAN_CLOEXEC | FAN_NONBLOCK,
			      O_RDONLY);
	if (!files->mount_point)
		problem_set(problem, "the pager sees no mount of device %u:%u",
			    major(device), minor(device));
	else if (files->notify < 0 ||
		 fanotify_mark(files->notify,
			       FAN_MARK_ADD | FAN_MARK_FILESYSTEM,
			       FAN_CLOSE_NOWRITE, AT_FDCWD, files->mount_point))
		problem_set(problem, "fanotify cannot watch %s: %s",
			    files->mount_point, strerror(errno));
	else
		return files;
	closed_files_destroy(files);
	return NULL;
}

void closed_files_destroy(struct closed_files *files)
{
	if (!files)
		return;
	if (files->notify >= 0)
		close(files->notify);
	keymap_clear(&files->latest);
	free(files->mount_point);
	free(files);
}

static void note_close(struct closed_files *files,
		       const struct file_handle *handle)
{
	struct closed *file = &files->ring[files->top++ % MAX_CLOSED];
	u64 hash = 0;
	u32 before;

	for (u32 i = 0; i < handle->handle_bytes; i++)
		hash = pmm_mix(hash + handle->f_handle[i] + 1);
	if (files->latest.count >= MAX_KNOWN)
		keymap_clear(&files->latest);
	before = keymap_get(&files->latest, 0, hash);
	file->start = 0;
	file->gap = before == KEYMAP_NONE ? NEVER_BEFORE :
					    files->closes - before;
	keymap_set(&files->latest, 0, hash, files->closes++);
	memcpy(file->handle, handle, sizeof(*handle) + handle->handle_bytes);
	files->count += files->count < MAX_CLOSED;
}

/* An event need not be aligned for its header, but is for its handle. */
static void read_events(struct closed_files *files)
{
	static _Alignas(u64) char buffer[MAX_CLOSED * EVENT_BYTES];
	ssize_t length = read(files->notify, buffer, sizeof(buffer));
	struct fanotify_event_metadata event;
	pid_t pid = 0, self = getpid();
	bool ours = false;

	for (ssize_t at = 0; at < length; at += event.event_len) {
		const struct fanotify_event_info_fid *info =
			(void *)(buffer + at + sizeof(event));
		const struct file_handle *handle = (void *)info->handle;

		memcpy(&event, buffer + at, sizeof(event));
		if (event.pid == self || event.event_len == sizeof(event))
			continue;
		if (event.pid != pid)
			ours = libpathmm_cgroup_holds(files->cgroup, event.pid);
		pid = event.pid;
		if (ours && handle->handle_bytes <= MAX_HANDLE_BYTES)
			note_close(files, handle);
	}
}

static u64 whole_pages(u64 bytes)
{
	u64 page = getpagesize();

	return (bytes + page - 1) / page * page;
}

/* Opening a device could have effects, so this looks first. */
static int open_regular(int mount, struct file_handle *handle, u64 *size)
{
	int fd = open_by_handle_at(mount, handle, O_PATH | O_CLOEXEC);
	struct stat st;
	bool regular;

	if (fd < 0)
		return -1;
	regular = !fstat(fd, &st) && S_ISREG(st.st_mode);
	close(fd);
	if (!regular)
		return -1;
	*size = whole_pages(st.st_size);
	return open_by_handle_at(mount, handle,
				 O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

/* Takes what it drops off *@wanted. Returns whether any of the file is left. */
static bool drop(struct closed_files *files, int mount, struct closed *file,
		 u64 *wanted)
{
	u64 size, bytes;
	int fd = open_regular(mount, (void *)file->handle, &size);

	if (fd < 0)
		return false;
	if (!file->start) {
		files->dropped++;
		files->dropped_bytes += size;
	}
	bytes = pmm_min(excess(size, file->start), *wanted);
	if (bytes && !files->dry_run)
		posix_fadvise(fd, (off_t)file->start, (off_t)bytes,
			      POSIX_FADV_DONTNEED);
	close(fd);
	*wanted -= bytes;
	file->start += bytes;
	return file->start < size;
}

static bool is_hot(const struct closed_files *files, const struct closed *file,
		   u64 memory)
{
	if (file->gap == NEVER_BEFORE)
		return false;
	return !files->dropped ||
	       file->gap * (files->dropped_bytes / files->dropped) < memory / 2;
}

u64 closed_files_reap(struct closed_files *files, u64 bytes, u64 memory)
{
	u64 wanted = whole_pages(bytes);
	int mount;

	read_events(files);
	mount = bytes ? open(files->mount_point,
			     O_RDONLY | O_DIRECTORY | O_CLOEXEC) :
			-1;
	if (mount < 0)
		return 0;
	while (wanted && files->count) {
		struct closed *file =
			&files->ring[(files->top - 1) % MAX_CLOSED];

		if (!is_hot(files, file, memory) &&
		    drop(files, mount, file, &wanted))
			break;
		files->top--;
		files->count--;
	}
	close(mount);
	return whole_pages(bytes) - wanted;
}
