// SPDX-License-Identifier: GPL-2.0
/* Prints the nanoseconds that a small read, a fork and an unlink each take. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define BATCHES 15
#define UNLINKS 10
#define NAME_BYTES 20

static int file;

static double now_ns(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1e9 + time.tv_nsec;
}

static void small_read(void)
{
	char bytes[8];

	if (pread(file, bytes, sizeof(bytes), 0) != sizeof(bytes))
		err(1, "cannot read");
}

static void fork_and_wait(void)
{
	if (!fork())
		_exit(0);
	if (wait(NULL) < 0)
		err(1, "cannot fork");
}

static void name_brief(char name[NAME_BYTES], int number)
{
	snprintf(name, NAME_BYTES, "brief%d", number);
}

/* Untimed: ext4 creates files more slowly for some seconds after deletions. */
static void create_all(void)
{
	for (int i = 0; i < BATCHES * UNLINKS; i++) {
		char name[NAME_BYTES];
		int brief;

		name_brief(name, i);
		brief = creat(name, 0600);
		if (write(brief, "a page", 6) != 6 || close(brief))
			err(1, "cannot make a file");
	}
}

static void unlink_next(void)
{
	char name[NAME_BYTES];
	static int next;

	name_brief(name, next++);
	if (unlink(name))
		err(1, "cannot remove a file");
}

static int quicker(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

/* The median batch, so that another process's turn on the CPU does not count. */
static double time_of(void (*call)(void), int count)
{
	double each[BATCHES];

	for (int batch = 0; batch < BATCHES; batch++) {
		double start = now_ns();

		for (int i = 0; i < count; i++)
			call();
		each[batch] = (now_ns() - start) / count;
	}
	qsort(each, BATCHES, sizeof(*each), quicker);
	return each[BATCHES / 2];
}

int main(int argc, char **argv)
{
	if (argc != 2 || chdir(argv[1]))
		errx(2, "usage: bystand DIRECTORY");
	file = open("read", O_CREAT | O_RDWR | O_TRUNC, 0600);
	if (write(file, "eight bytes", 8) != 8 || unlink("read"))
		err(1, "cannot make a file");
	printf("%.0f ", time_of(small_read, 2000));
	printf("%.0f ", time_of(fork_and_wait, 8));
	create_all();
	printf("%.0f\n", time_of(unlink_next, UNLINKS));
	return 0;
}
