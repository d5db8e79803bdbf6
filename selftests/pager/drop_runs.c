// SPDX-License-Identifier: GPL-2.0
/* Usage: drop_runs FILE. Drops every other run of it, and says what is left. */
#include <err.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "evict/dropper.h"

#define PAGES 2048
#define RUN 32

int main(int argc, char **argv)
{
	int fd = open(argc == 2 ? argv[1] : "", O_RDONLY), left[2] = { 0, 0 };
	struct dropper *dropper = dropper_create();
	u64 page = getpagesize();
	unsigned char resident[PAGES];
	struct stat status;

	if (fd < 0 || fstat(fd, &status))
		err(1, "cannot open the file");
	for (u64 i = 0; i < PAGES; i += 2UL * RUN)
		dropper_add(dropper,
			    &(struct pathmm_extent){ .length = RUN * page,
						     .inode = status.st_ino,
						     .offset = i * page,
						     .device = status.st_dev,
						     .pid = getpid() });
	dropper_flush(dropper);
	dropper_destroy(dropper);
	if (mincore(mmap(NULL, PAGES * page, PROT_READ, MAP_SHARED, fd, 0),
		    PAGES * page, resident))
		err(1, "mincore");
	for (int i = 0; i < PAGES; i++)
		left[i / RUN % 2] += resident[i] & 1;
	printf("%d pages of the dropped runs are left, and %d of the others\n",
	       left[0], left[1]);
	return 0;
}
