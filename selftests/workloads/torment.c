// SPDX-License-Identifier: GPL-2.0
/* Does what the module must survive, and what no ordinary stressor does. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25
#endif

#define PAGE 4096UL
#define HUGE_PAGE (2UL << 20)
#define FALSE_BYTES (256UL << 20)
#define WRITABLE (PROT_READ | PROT_WRITE)

static char *map_huge_page(int sharing)
{
	char *room = mmap(NULL, 2 * HUGE_PAGE, PROT_NONE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	size_t lead = -(uintptr_t)room % HUGE_PAGE;

	if (room == MAP_FAILED ||
	    mmap(room + lead, HUGE_PAGE, WRITABLE,
		 sharing | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED)
		err(1, "mmap");
	munmap(room, lead);
	munmap(room + lead + HUGE_PAGE, HUGE_PAGE - lead);
	return room + lead;
}

/* Each page holds its own number, or 0 if it was discarded. */
static void verify_and_fill(char *area)
{
	for (size_t i = 0; i < HUGE_PAGE / PAGE; i++) {
		size_t *word = (size_t *)(area + i * PAGE);

		if (*word && *word != i)
			errx(2, "page %zu holds %zu", i, *word);
		*word = i;
	}
}

/* A refusal is no failure: the point is to have tried. */
static void split_somehow(char *area)
{
	char *page = area + random() % (HUGE_PAGE / PAGE) * PAGE;

	switch (random() % 5) {
	case 0:
		mprotect(page, PAGE, PROT_READ);
		mprotect(page, PAGE, WRITABLE);
		break;
	case 1:
		madvise(page, PAGE, MADV_DONTNEED);
		break;
	case 2:
		madvise(page, PAGE, MADV_PAGEOUT);
		break;
	case 3:
		madvise(page, PAGE, MADV_REMOVE);
		break;
	default:
		madvise(area, HUGE_PAGE, MADV_DONTNEED);
	}
}

/* Collapsing shmem takes page tables away without the mmap lock. */
static int collapse(long rounds)
{
	char *anonymous = map_huge_page(MAP_PRIVATE);
	char *shmem = map_huge_page(MAP_SHARED);
	long collapsed = 0;

	srandom(getpid());
	for (long round = 0; round < rounds; round++) {
		char *area = round % 2 ? shmem : anonymous;

		split_somehow(area);
		verify_and_fill(area);
		collapsed += !madvise(area, HUGE_PAGE, MADV_COLLAPSE);
		verify_and_fill(area);
	}
	return !collapsed;
}

/* Calls that name much memory, and fail before they have moved a byte. */
static int false_io(const char *path)
{
	void *nowhere = mmap(NULL, FALSE_BYTES, PROT_NONE,
			     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	int file = open(path, O_RDWR | O_CREAT, 0600);

	if (file < 0 || nowhere == MAP_FAILED)
		err(1, "%s", path);
	while (pwrite(file, nowhere, FALSE_BYTES, 0) < 0 && errno == EFAULT)
		continue;
	err(1, "a write did not fail as it should");
}

static void run(const char *program)
{
	pid_t child = fork();
	int status;

	if (!child) {
		execl(program, program, "linger", NULL);
		_exit(127);
	}
	if (child < 0 || waitpid(child, &status, 0) < 0 || status)
		errx(1, "%s has failed", program);
}

/* Long enough to be found, and with enough pages to be worth a long walk. */
static int linger(void)
{
	for (int i = 0; i < 4; i++) {
		char *area = map_huge_page(MAP_PRIVATE);

		madvise(area, HUGE_PAGE, MADV_NOHUGEPAGE);
		verify_and_fill(area);
	}
	return usleep(getpid() % 16 * 1000);
}

/* Prints how often @program, a copy of this one, was busy after it had ended. */
static int overwrite(const char *program, long rounds)
{
	long busy = 0;

	while (rounds--) {
		int file;

		run(program);
		file = open(program, O_WRONLY);
		if (file < 0 && errno != ETXTBSY)
			err(1, "%s", program);
		busy += file < 0;
		close(file);
	}
	printf("%ld\n", busy);
	return 0;
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "collapse"))
		return collapse(strtol(argv[2], NULL, 10));
	if (argc == 3 && !strcmp(argv[1], "false-io"))
		return false_io(argv[2]);
	if (argc == 4 && !strcmp(argv[1], "overwrite"))
		return overwrite(argv[2], strtol(argv[3], NULL, 10));
	if (argc == 2 && !strcmp(argv[1], "linger"))
		return linger();
	errx(64,
	     "usage: collapse ROUNDS | false-io FILE | overwrite COPY ROUNDS");
}
