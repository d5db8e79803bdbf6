// SPDX-License-Identifier: GPL-2.0
/* Holds 16 MiB of memory whose use no accessed bit of the process shows, or seems to. */
#include <err.h>
#include <fcntl.h>
#include <linux/io_uring.h>
#include <linux/kvm.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define SIZE (16UL << 20)

/* A registered buffer is pinned in the way that a device's is. */
static void hold_for_dma(void *memory)
{
	struct iovec buffer = { memory, SIZE };
	struct io_uring_params parameters = {};
	int ring = syscall(SYS_io_uring_setup, 1, &parameters);

	if (ring < 0 || syscall(SYS_io_uring_register, ring,
				IORING_REGISTER_BUFFERS, &buffer, 1))
		err(1, "no io_uring to pin memory with");
}

static void give_to_guest(void *memory)
{
	struct kvm_userspace_memory_region region = {
		.memory_size = SIZE,
		.userspace_addr = (unsigned long)memory,
	};
	int machine = ioctl(open("/dev/kvm", O_RDWR), KVM_CREATE_VM, 0);

	if (machine < 0 ||
	    ioctl(machine, KVM_SET_USER_MEMORY_REGION, &region) ||
	    mmap(NULL, 4096, PROT_READ, MAP_SHARED,
		 ioctl(machine, KVM_CREATE_VCPU, 0), 0) == MAP_FAILED)
		errx(1, "no KVM");
}

/* It has an MMU notifier, as for a GPU, but runs no guest. */
static void make_empty_machine(void)
{
	if (ioctl(open("/dev/kvm", O_RDWR), KVM_CREATE_VM, 0) < 0)
		errx(1, "no KVM");
}

/* Each of three processes maps it all. */
static void share_with_children(void *memory)
{
	for (int i = 0; i < 2 && fork(); i++)
		;
	memset(memory, 1, SIZE);
}

/* So many mappings hold as many references as a pin does. */
static void map_many_times(void)
{
	int file = memfd_create("often", 0);

	if (file < 0 || ftruncate(file, 4 * 4096))
		err(1, "cannot make a file");
	for (int i = 0; i < 1100; i++)
		if (mmap(NULL, 4 * 4096, PROT_READ, MAP_SHARED | MAP_POPULATE,
			 file, 0) == MAP_FAILED)
			err(1, "cannot map the file");
}

int main(int argc, char **argv)
{
	int flags = MAP_PRIVATE | MAP_ANONYMOUS;
	void *memory;

	if (argc < 2)
		errx(2,
		     "usage: hidden_memory hugetlb|shared-hugetlb|pinned|kvm|notifier|mapped [probe]");
	if (!strcmp(argv[1], "hugetlb"))
		flags |= MAP_HUGETLB;
	else if (!strcmp(argv[1], "shared-hugetlb"))
		flags = MAP_SHARED | MAP_ANONYMOUS | MAP_HUGETLB;
	memory = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, flags, -1, 0);
	if (memory == MAP_FAILED)
		err(1, "cannot map the memory");
	memset(memory, 1, SIZE);
	if (!strcmp(argv[1], "pinned"))
		hold_for_dma(memory);
	else if (!strcmp(argv[1], "kvm"))
		give_to_guest(memory);
	else if (!strcmp(argv[1], "notifier"))
		make_empty_machine();
	else if (!strcmp(argv[1], "mapped"))
		map_many_times();
	else if (flags & MAP_SHARED && argc == 2)
		share_with_children(memory);
	if (argc == 2)
		pause();
	return 0;
}
