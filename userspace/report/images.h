/* SPDX-License-Identifier: GPL-2.0 */
/* The symbols of the programs and libraries that a trace names. */
#ifndef PATHMM_REPORT_IMAGES_H
#define PATHMM_REPORT_IMAGES_H

#include <stdint.h>

#include "names.h"

struct Dwfl;
struct Dwfl_Module;

struct symbol {
	u64 start;
	u64 size;
	const char *name;
};

/* Ascending. */
struct symbol_table {
	struct symbol *items;
	size_t count, capacity;
};

/* An ELF file. It loads to [@start, @end), plus a bias if it is @movable. */
struct image {
	const char *path;
	u64 start, end;
	bool movable;
	struct symbol_table functions, variables;
	/* private: */
	struct Dwfl *session;
	struct Dwfl_Module *module;
};

/**
 * struct images - set the first two and zero the rest
 * @root: goes before each path, and vouches for the files; or NULL
 * @newest_ns: a file changed after this time of day is not the recorded one
 * @changed: files that were passed over for that reason
 */
struct images {
	const char *root;
	u64 newest_ns;
	u32 changed;
	/* private: */
	struct names paths;
	struct {
		struct image *image;
	} * items;
	size_t capacity;
	u32 nr_open;
};

/* NULL unless it is an ELF file, and has @inode if that is not 0. */
const struct image *images_find(struct images *images, const char *path,
				u64 inode);
void images_destroy(struct images *images);

/* Where @offset into the file loads, or UINT64_MAX. */
u64 image_address(const struct image *image, u64 offset);

/* "FILE:LINE", or NULL without debugging information. The caller frees it. */
char *image_source(const struct image *image, u64 address);

const struct symbol *symbol_at(const struct symbol_table *table, u64 address);

/* Demangled. The caller frees it. */
char *symbol_name(const struct symbol *symbol);

#endif
