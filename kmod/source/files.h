/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files that have sampled pages. They are known by name only: a reference
 * to an inode would keep its file system from being unmounted.
 */
#ifndef PATHMM_FILES_H
#define PATHMM_FILES_H

#include <linux/fs.h>
#include <linux/kdev_t.h>
#include <linux/magic.h>
#include <linux/rhashtable.h>
#include <linux/xarray.h>

#include "../core/base.h"
#include "pages.h"

/**
 * struct pmm_file_name - what names a file
 * @hash: of device, inode and generation; also its salt for sampling
 * @inode: as stat() has it
 * @device: as /proc/PID/maps has it
 */
struct pmm_file_name {
	u64 hash;
	u64 inode;
	u32 device;
};

struct pmm_files;

/* @borrowed is what it had in memory when another cgroup was first seen to pay for it. */
struct pmm_file {
	struct rhash_head by_hash;
	struct hlist_node by_name;
	struct pmm_files *owner;
	struct pmm_file_name name;
	u64 last_index;
	u32 number;
	u32 pages;
	u32 borrowed : 31;
	u32 shmem : 1;
	struct rcu_head rcu;
};

/* @borrowed has the sums of &pmm_file.borrowed: for the cache, and for shmem. */
struct pmm_files {
	struct rhashtable by_hash;
	struct xarray by_number;
	u32 count;
	u64 borrowed[2];
};

#define PMM_FILE_BUCKETS 16384

/* The files of all cgroups, so that a truncation finds those that it concerns. */
extern struct hlist_head pmm_files_by_name[PMM_FILE_BUCKETS];

/* Read under RCU alone. It holds every file whose name has @hash, and others. */
static inline struct hlist_head *pmm_files_bucket(u64 hash)
{
	return &pmm_files_by_name[hash % PMM_FILE_BUCKETS];
}

/* A hash of the file's NFS handle. For Btrfs only, where that cannot sleep. */
u64 pmm_handle_of(struct inode *inode);

static inline bool pmm_is_shmem(const struct inode *inode)
{
	return inode->i_sb->s_magic == TMPFS_MAGIC;
}

static inline struct pmm_file_name pmm_name_file(struct inode *inode)
{
	u32 device = new_encode_dev(inode->i_sb->s_dev);
	u64 place = pmm_mix((u64)device << 32 | inode->i_generation);

	/* A snapshot has its own cache, and differs only in its subvolume. */
	if (inode->i_sb->s_magic == BTRFS_SUPER_MAGIC)
		place += pmm_handle_of(inode);
	return (struct pmm_file_name){ pmm_mix(place + inode->i_ino),
				       inode->i_ino, device };
}

static inline u64 pmm_file_key(const struct pmm_file *file, u64 index)
{
	return PMM_KEY_FILE | (u64)file->number << PMM_KEY_INDEX_BITS | index;
}

static inline u64 pmm_key_index(u64 key)
{
	return key & (BIT_ULL(PMM_KEY_INDEX_BITS) - 1);
}

int pmm_files_init(struct pmm_files *files);

/* Takes its files out of the buckets, a grace period before the exit. */
void pmm_files_disown(struct pmm_files *files);
void pmm_files_exit(struct pmm_files *files);
size_t pmm_files_bytes(const struct pmm_files *files);

/* See struct pmm_round. May sleep. */
u64 pmm_files_fragments(struct pmm_files *files, u32 shift);

struct pmm_file *pmm_files_find(struct pmm_files *files, u64 hash);

struct pmm_file *pmm_files_of_key(struct pmm_files *files, u64 key);

/* Finds or adds a file's page, without sleeping. PMM_NO_ID on failure. */
u32 pmm_files_page(struct pmm_files *files, struct pmm_pages *pages,
		   const struct pmm_file_name *name, u64 index,
		   struct pmm_mark mark);

/* Notes that the file of the page with @key is borrowed. False if that was known. */
bool pmm_files_borrow(struct pmm_files *files, u64 key, u32 pages, bool shmem);

/* The page with @key has been unlisted. A file goes with its last page. */
void pmm_files_put_page(struct pmm_files *files, u64 key);

#endif
