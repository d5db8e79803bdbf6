// SPDX-License-Identifier: GPL-2.0
#include "support.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE (2UL << 20)

bool problem_set(struct problem *problem, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(problem->text, sizeof(problem->text), format, args);
	va_end(args);
	return false;
}

static void *checked(void *memory)
{
	if (memory)
		return memory;
	fprintf(stderr, "%s: out of memory\n", program_invocation_name);
	exit(1);
}

void *must_alloc(size_t count, size_t size)
{
	char *memory = checked(calloc(count ?: 1, size ?: 1));
	size_t head = -(uintptr_t)memory % HUGE_PAGE;
	size_t bytes = count * size;

	/* Large tables are read at random, where TLB misses dominate. */
	if (bytes >= head + HUGE_PAGE)
		madvise(memory + head, (bytes - head) & -HUGE_PAGE,
			MADV_HUGEPAGE);
	return memory;
}

char *must_strdup(const char *text)
{
	return checked(strdup(text));
}

char *must_format(const char *format, ...)
{
	va_list args;
	char *text;
	int length;

	va_start(args, format);
	length = vasprintf(&text, format, args);
	va_end(args);
	return checked(length < 0 ? NULL : text);
}

void *must_grow(void *array, size_t *capacity, size_t count, size_t size)
{
	size_t wanted = pmm_max(count, 2 * *capacity);
	void *grown = must_alloc(wanted, size);

	if (array)
		memcpy(grown, array, *capacity * size);
	free(array);
	*capacity = wanted;
	return grown;
}

u64 hash_text(const char *text)
{
	u64 hash = 0;

	while (*text)
		hash = pmm_mix(hash + (u8)*text++);
	return hash;
}

int temporary_file(void)
{
	const char *dir = getenv("TMPDIR");
	char *path =
		must_format("%s/pathmm.XXXXXX", dir && *dir ? dir : "/tmp");
	int fd = mkostemp(path, O_CLOEXEC);

	if (fd >= 0)
		unlink(path);
	free(path);
	return fd;
}

bool write_all(int fd, const void *bytes, size_t count)
{
	for (ssize_t done = 0; count; count -= done) {
		bytes = (const char *)bytes + done;
		done = TEMP_FAILURE_RETRY(write(fd, bytes, count));
		if (done < 0)
			return false;
	}
	return true;
}
