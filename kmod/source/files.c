// SPDX-License-Identifier: GPL-2.0
#include <linux/exportfs.h>
#include <linux/slab.h>

#include "../core/sample.h"
#include "files.h"
#include "memory.h"

#define MAX_FILE_NUMBER (BIT(63 - PMM_KEY_INDEX_BITS) - 1)

struct hlist_head pmm_files_by_name[PMM_FILE_BUCKETS];

static const struct rhashtable_params by_hash_params = {
	.head_offset = offsetof(struct pmm_file, by_hash),
	.key_offset = offsetof(struct pmm_file, name.hash),
	.key_len = sizeof(u64),
	.automatic_shrinking = true,
};

u64 pmm_handle_of(struct inode *inode)
{
	const struct export_operations *operations = inode->i_sb->s_export_op;
	u32 handle[8] = {};
	int words = ARRAY_SIZE(handle);
	u64 hash = 0;

	if (operations && operations->encode_fh)
		operations->encode_fh(inode, handle, &words, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(handle); i += 2)
		hash = pmm_mix(hash + ((u64)handle[i] << 32 | handle[i + 1]));
	return hash;
}

int pmm_files_init(struct pmm_files *files)
{
	xa_init_flags(&files->by_number, XA_FLAGS_ALLOC);
	return rhashtable_init(&files->by_hash, &by_hash_params);
}

void pmm_files_disown(struct pmm_files *files)
{
	struct pmm_file *file;
	unsigned long number;

	xa_for_each(&files->by_number, number, file) {
		hlist_del_rcu(&file->by_name);
		pmm_relax(number);
	}
}

static void free_file(void *file, void *unused)
{
	kfree(file);
}

void pmm_files_exit(struct pmm_files *files)
{
	if (rcu_access_pointer(files->by_hash.tbl))
		rhashtable_free_and_destroy(&files->by_hash, free_file, NULL);
	xa_destroy(&files->by_number);
}

size_t pmm_files_bytes(const struct pmm_files *files)
{
	/* A slot in the xarray, and up to three hash buckets. */
	return files->count * (sizeof(struct pmm_file) + 4 * sizeof(void *));
}

u64 pmm_files_fragments(struct pmm_files *files, u32 shift)
{
	struct pmm_file *file;
	unsigned long number;
	u64 sum = 0;

	/* Each run without a sample may begin another, but each has a sample. */
	xa_for_each(&files->by_number, number, file) {
		u64 runs = (file->last_index >> shift) + 1;

		sum += pmm_min(file->pages, 1 + pmm_excess(runs, file->pages));
		pmm_relax(number);
	}
	return sum;
}

struct pmm_file *pmm_files_find(struct pmm_files *files, u64 hash)
{
	return rhashtable_lookup_fast(&files->by_hash, &hash, by_hash_params);
}

struct pmm_file *pmm_files_of_key(struct pmm_files *files, u64 key)
{
	return xa_load(&files->by_number,
		       (key & ~PMM_KEY_FILE) >> PMM_KEY_INDEX_BITS);
}

static struct pmm_file *add_file(struct pmm_files *files,
				 const struct pmm_file_name *name)
{
	struct pmm_file *file = kzalloc(sizeof(*file), PMM_GFP_LOCKED);

	if (!file)
		return NULL;
	file->name = *name;
	file->owner = files;
	if (xa_alloc(&files->by_number, &file->number, file,
		     XA_LIMIT(0, MAX_FILE_NUMBER), PMM_GFP_LOCKED))
		goto free;
	if (rhashtable_insert_fast(&files->by_hash, &file->by_hash,
				   by_hash_params))
		goto erase;
	hlist_add_head_rcu(&file->by_name, pmm_files_bucket(name->hash));
	files->count++;
	return file;

erase:
	xa_erase(&files->by_number, file->number);
free:
	kfree(file);
	return NULL;
}

static void remove_if_empty(struct pmm_files *files, struct pmm_file *file)
{
	if (file->pages)
		return;
	rhashtable_remove_fast(&files->by_hash, &file->by_hash, by_hash_params);
	xa_erase(&files->by_number, file->number);
	hlist_del_rcu(&file->by_name);
	files->count--;
	files->borrowed[file->shmem] -= file->borrowed;
	kfree_rcu(file, rcu);
}

u32 pmm_files_page(struct pmm_files *files, struct pmm_pages *pages,
		   const struct pmm_file_name *name, u64 index,
		   struct pmm_mark mark)
{
	struct pmm_file *file;
	u32 id;

	if (index != pmm_key_index(index))
		return PMM_NO_ID;
	file = pmm_files_find(files, name->hash);
	if (!file)
		file = add_file(files, name);
	if (!file)
		return PMM_NO_ID;

	id = pmm_pages_find(pages, pmm_file_key(file, index));
	if (id != PMM_NO_ID)
		return id;
	id = pmm_pages_add(pages, pmm_file_key(file, index),
			   pmm_sample_level(name->hash, index), mark);
	if (id == PMM_NO_ID) {
		remove_if_empty(files, file);
		return id;
	}
	file->pages++;
	file->last_index = max(file->last_index, index);
	return id;
}

bool pmm_files_borrow(struct pmm_files *files, u64 key, u32 pages, bool shmem)
{
	struct pmm_file *file = pmm_files_of_key(files, key);

	if (file->borrowed)
		return false;
	file->borrowed = pages;
	file->shmem = shmem;
	files->borrowed[shmem] += pages;
	return true;
}

void pmm_files_put_page(struct pmm_files *files, u64 key)
{
	struct pmm_file *file = pmm_files_of_key(files, key);

	file->pages--;
	remove_if_empty(files, file);
}
