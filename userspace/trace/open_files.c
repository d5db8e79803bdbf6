// SPDX-License-Identifier: GPL-2.0
#include "open_files.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define MIN_INTERVAL_NS 50000000ULL
#define MAX_DESCRIPTORS 4096
/* Beyond this, all are forgotten and those still in use are named again. */
#define MAX_FILES 65536

/* Returns whether it is new. */
static bool settle(struct open_files *files, u32 device, u64 inode)
{
	size_t count = files->settled.count;

	keymap_set(&files->settled, device, inode, 0);
	return files->settled.count > count;
}

static void name_file(struct open_files *files, u32 pid, int directory,
		      const char *descriptor)
{
	struct trace_event event = { .type = TRACE_MAPPING };
	char path[PATH_MAX] = "";
	struct statx status;

	/* A server that hangs must not hold up the recording. */
	if (statx(directory, descriptor, AT_STATX_DONT_SYNC,
		  STATX_TYPE | STATX_INO, &status) ||
	    !S_ISREG(status.stx_mode) ||
	    readlinkat(directory, descriptor, path, sizeof(path) - 1) <= 0)
		return;
	event.mapping = (struct trace_mapping){
		.pid = pid,
		.device = makedev(status.stx_dev_major, status.stx_dev_minor),
		.inode = status.stx_ino,
		.path = path,
	};
	if (settle(files, event.mapping.device, event.mapping.inode))
		files->emit(files->context, &event);
}

void open_files_list(struct open_files *files, u32 pid)
{
	char *path = must_format("/proc/%u/fd", pid);
	DIR *directory = opendir(path);

	free(path);
	if (!directory)
		return;
	for (int i = 0; i < MAX_DESCRIPTORS; i++) {
		const struct dirent *entry = readdir(directory);

		if (!entry)
			break;
		name_file(files, pid, dirfd(directory), entry->d_name);
	}
	closedir(directory);
}

void open_files_cover(struct open_files *files,
		      const struct pathmm_trace_record *record, u64 now_ns)
{
	if (!(record->flags & PATHMM_TRACE_SYSCALL) ||
	    now_ns - files->listed_ns < MIN_INTERVAL_NS ||
	    keymap_get(&files->settled, record->device, record->inode) !=
		    KEYMAP_NONE)
		return;
	files->listed_ns = now_ns;
	if (files->settled.count >= MAX_FILES)
		keymap_clear(&files->settled);
	open_files_list(files, record->pid);
	settle(files, record->device, record->inode);
}

void open_files_destroy(struct open_files *files)
{
	keymap_clear(&files->settled);
}
