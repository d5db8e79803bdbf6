// SPDX-License-Identifier: GPL-2.0
/* Forks so many processes that do nothing, then says "started". */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	pid_t child = 1;

	if (argc != 2)
		errx(2, "usage: sleepers COUNT");
	for (int i = atoi(argv[1]); i > 1 && child > 0; i--)
		child = fork();
	if (child < 0)
		err(1, "cannot fork");
	if (child && (puts("started") < 0 || fflush(stdout)))
		return 1;
	return pause();
}
