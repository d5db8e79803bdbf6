// SPDX-License-Identifier: GPL-2.0
#include "images.h"

#include <dlfcn.h>
#include <elfutils/libdwfl.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each keeps a descriptor open, and its debugging information another. */
#define MAX_OPEN_IMAGES 256

/* The standard search would also ask servers, if the environment names any. */
static const Dwfl_Callbacks callbacks = {
	.find_debuginfo = dwfl_build_id_find_debuginfo,
};

static int compare_symbols(const void *a, const void *b)
{
	const struct symbol *x = a, *y = b;

	/* The last alias is found: let it be "read" and not "__read". */
	return order_of(x->start, y->start) ?:
		       order_of(strspn(y->name, "_"), strspn(x->name, "_"));
}

static void sort_symbols(struct symbol_table *table)
{
	if (table->count)
		qsort(table->items, table->count, sizeof(*table->items),
		      compare_symbols);
}

static void read_symbols(struct image *image)
{
	int count = dwfl_module_getsymtab(image->module);

	for (int i = 1; i < count; i++) {
		struct symbol_table *table = &image->functions;
		GElf_Addr address;
		GElf_Sym entry;
		const char *name = dwfl_module_getsym_info(image->module, i,
							   &entry, &address,
							   NULL, NULL, NULL);

		if (!name || !*name || !entry.st_size)
			continue;
		if (GELF_ST_TYPE(entry.st_info) == STT_OBJECT)
			table = &image->variables;
		else if (GELF_ST_TYPE(entry.st_info) != STT_FUNC)
			continue;
		RESERVE(table->items, table->capacity, table->count + 1);
		table->items[table->count++] =
			(struct symbol){ address, entry.st_size, name };
	}
	sort_symbols(&image->functions);
	sort_symbols(&image->variables);
}

static void image_destroy(struct image *image)
{
	if (!image)
		return;
	dwfl_end(image->session);
	free(image->functions.items);
	free(image->variables.items);
	free(image);
}

/* Takes @fd. */
static struct image *image_load(const char *path, int fd)
{
	struct image *image = must_alloc(1, sizeof(*image));
	Dwarf_Addr start, end, bias;
	GElf_Ehdr header;

	image->path = path;
	image->session = dwfl_begin(&callbacks);
	if (image->session)
		image->module = dwfl_report_elf(image->session, path, path, fd,
						0, true);
	if (!image->module)
		close(fd);
	if (!image->module || dwfl_report_end(image->session, NULL, NULL) ||
	    !gelf_getehdr(dwfl_module_getelf(image->module, &bias), &header)) {
		image_destroy(image);
		return NULL;
	}
	dwfl_module_info(image->module, NULL, &start, &end, NULL, NULL, NULL,
			 NULL);
	image->start = start;
	image->end = end;
	image->movable = header.e_type == ET_DYN;
	read_symbols(image);
	return image;
}

/* A trace may name anything, so devices and pipes are never opened. */
static int open_elf(const char *path, struct stat *status)
{
	char magic[SELFMAG];
	int fd;

	if (stat(path, status) || !S_ISREG(status->st_mode) ||
	    status->st_size < (off_t)sizeof(Elf32_Ehdr))
		return -1;
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0 || (pread(fd, magic, SELFMAG, 0) == SELFMAG &&
		       !memcmp(magic, ELFMAG, SELFMAG)))
		return fd;
	close(fd);
	return -1;
}

static bool is_recorded(const struct images *images, const struct stat *status,
			u64 inode)
{
	return status->st_ino == inode &&
	       (!images->newest_ns ||
		(u64)status->st_mtime <= images->newest_ns / 1000000000);
}

static struct image *image_open(struct images *images, const char *path,
				u64 inode)
{
	const char *root = inode ? images->root : NULL;
	char *full = must_format("%s%s", root ?: "", path);
	struct stat status;
	int fd = open_elf(full, &status);

	free(full);
	if (fd < 0)
		return NULL;
	if (!root && inode && !is_recorded(images, &status, inode)) {
		images->changed++;
		close(fd);
		return NULL;
	}
	images->nr_open++;
	return image_load(path, fd);
}

const struct image *images_find(struct images *images, const char *path,
				u64 inode)
{
	u32 known = images->paths.count;
	u32 number = names_number(&images->paths, inode, path);

	RESERVE(images->items, images->capacity, number + 1UL);
	if (number == known && images->nr_open < MAX_OPEN_IMAGES)
		images->items[number].image =
			image_open(images, images->paths.items[number].text,
				   inode);
	return images->items[number].image;
}

void images_destroy(struct images *images)
{
	for (u32 i = 0; i < images->paths.count; i++)
		image_destroy(images->items[i].image);
	free(images->items);
	names_destroy(&images->paths);
}

u64 image_address(const struct image *image, u64 offset)
{
	Dwarf_Addr bias;
	Elf *elf = dwfl_module_getelf(image->module, &bias);
	GElf_Phdr segment;

	for (int i = 0; gelf_getphdr(elf, i, &segment); i++)
		if (segment.p_type == PT_LOAD &&
		    offset - segment.p_offset < segment.p_filesz)
			return offset - segment.p_offset + segment.p_vaddr;
	return UINT64_MAX;
}

char *image_source(const struct image *image, u64 address)
{
	Dwfl_Line *line = dwfl_module_getsrc(image->module, address);
	int number = 0;
	const char *file = dwfl_lineinfo(line, NULL, &number, NULL, NULL, NULL);

	return file ? must_format("%s:%d", basename(file), number) : NULL;
}

const struct symbol *symbol_at(const struct symbol_table *table, u64 address)
{
	size_t low = 0, high = table->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (table->items[middle].start <= address)
			low = middle + 1;
		else
			high = middle;
	}
	if (!low ||
	    address - table->items[low - 1].start >= table->items[low - 1].size)
		return NULL;
	return &table->items[low - 1];
}

char *symbol_name(const struct symbol *symbol)
{
	static char *(*demangle)(const char *name, char *buffer, size_t *size,
				 int *status);
	static void *runtime;
	char *name = NULL;

	if (!strncmp(symbol->name, "_Z", 2)) {
		/* Where there are C++ programs, there is their library. */
		runtime = runtime ?: dlopen("libstdc++.so.6", RTLD_LAZY);
		if (runtime && !demangle)
			demangle = dlsym(runtime, "__cxa_demangle");
		if (demangle)
			name = demangle(symbol->name, NULL, NULL, NULL);
	}
	return name ?: must_strdup(symbol->name);
}
