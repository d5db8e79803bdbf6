// SPDX-License-Identifier: GPL-2.0
#include "dropper.h"

#include <dirent.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define MAX_FILES 256

/**
 * struct open_file - a file that has had victims lately
 * @device: as in st_dev
 * @inode: as in st_ino
 * @fd: -1 if it was not found
 * @searched: the last process that was searched for it
 * @busy: it has had a victim since the last expiry
 * @start: of the range that is queued
 * @end: of the same
 */
struct open_file {
	u32 device;
	u64 inode;
	int fd;
	u32 searched;
	bool busy;
	u64 start, end;
};

struct dropper {
	struct open_file files[MAX_FILES];
	size_t count;
};

struct dropper *dropper_create(void)
{
	return must_alloc(1, sizeof(struct dropper));
}

/* Without asking a file system's server, which may never answer. */
static bool has_inode(const struct open_file *file, int dir, const char *name,
		      struct statx *st)
{
	return !statx(dir, name, AT_EMPTY_PATH | AT_STATX_DONT_SYNC,
		      STATX_TYPE | STATX_INO, st) &&
	       S_ISREG(st->stx_mode) && st->stx_ino == file->inode;
}

static bool is_file(const struct open_file *file, int handle)
{
	struct statfs system;
	struct statx st;

	if (!has_inode(file, handle, "", &st))
		return false;
	if (makedev(st.stx_dev_major, st.stx_dev_minor) == file->device)
		return true;
	/* These show another device than the one that the module sees. */
	return !fstatfs(handle, &system) &&
	       (system.f_type == BTRFS_SUPER_MAGIC ||
		system.f_type == OVERLAYFS_SUPER_MAGIC);
}

/* The process could put a device there at any time, so look before opening. */
static int reopen(const struct open_file *file, int dir, const char *name)
{
	int handle = openat(dir, name, O_PATH | O_CLOEXEC), fd = -1;
	char path[32];

	if (handle < 0)
		return -1;
	snprintf(path, sizeof(path), "/proc/self/fd/%d", handle);
	if (is_file(file, handle))
		fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	close(handle);
	return fd;
}

static void search(struct open_file *file, u32 pid, const char *directory)
{
	char *path = must_format("/proc/%u/%s", pid, directory);
	DIR *dir = file->fd < 0 ? opendir(path) : NULL;
	const struct dirent *entry;
	struct statx st;

	free(path);
	if (!dir)
		return;
	while (file->fd < 0 && (entry = readdir(dir)))
		if (has_inode(file, dirfd(dir), entry->d_name, &st))
			file->fd = reopen(file, dirfd(dir), entry->d_name);
	closedir(dir);
}

static struct open_file *find_file(struct dropper *dropper,
				   const struct pathmm_extent *wanted)
{
	struct open_file *file = dropper->files;

	for (; file < dropper->files + dropper->count; file++)
		if (file->inode == wanted->inode &&
		    file->device == wanted->device)
			return file;
	if (dropper->count == MAX_FILES)
		return NULL;
	dropper->count++;
	*file = (struct open_file){ wanted->device, wanted->inode, .fd = -1 };
	return file;
}

/*
 * Splits the large folio at @offset, if one is in memory: the kernel does that
 * for advice on a part of a folio. Returns whether the page was in memory.
 */
static bool split_folio_at(int fd, u64 offset)
{
	size_t size = getpagesize();
	void *page = mmap(NULL, size, PROT_READ, MAP_SHARED, fd, (off_t)offset);
	unsigned char resident = 0;

	if (page == MAP_FAILED)
		return false;
	if (!mincore(page, size, &resident) && resident & 1 &&
	    !madvise(page, size, MADV_RANDOM) &&
	    !madvise(page, size, MADV_POPULATE_READ))
		madvise(page, size, MADV_COLD);
	munmap(page, size);
	return resident & 1;
}

static void drop(const struct open_file *file)
{
	posix_fadvise(file->fd, (off_t)file->start,
		      (off_t)(file->end - file->start), POSIX_FADV_DONTNEED);
}

/* The kernel passes over a large folio that reaches past either end. */
static void drop_queued(struct open_file *file)
{
	bool left_behind;

	if (file->start >= file->end)
		return;
	drop(file);
	left_behind = split_folio_at(file->fd, file->start);
	left_behind |= split_folio_at(file->fd, file->end - getpagesize());
	if (left_behind)
		drop(file);
	file->start = 0;
	file->end = 0;
}

bool dropper_add(struct dropper *dropper, const struct pathmm_extent *victim)
{
	struct open_file *file = find_file(dropper, victim);

	if (!file)
		return false;
	if (file->fd < 0 && file->searched != victim->pid) {
		file->searched = victim->pid;
		search(file, victim->pid, "fd");
		search(file, victim->pid, "map_files");
	}
	if (file->fd < 0)
		return false;
	file->busy = true;
	if (victim->offset + victim->length == file->start) {
		file->start = victim->offset;
		return true;
	}
	if (victim->offset != file->end) {
		drop_queued(file);
		file->start = victim->offset;
	}
	file->end = victim->offset + victim->length;
	return true;
}

void dropper_flush(struct dropper *dropper)
{
	for (size_t i = 0; i < dropper->count; i++)
		drop_queued(&dropper->files[i]);
}

void dropper_expire(struct dropper *dropper)
{
	for (size_t i = dropper->count; i--;) {
		struct open_file *file = &dropper->files[i];

		if (file->busy) {
			file->busy = false;
			continue;
		}
		if (file->fd >= 0)
			close(file->fd);
		*file = dropper->files[--dropper->count];
	}
}

void dropper_destroy(struct dropper *dropper)
{
	while (dropper->count)
		dropper_expire(dropper);
	free(dropper);
}
