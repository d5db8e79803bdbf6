// SPDX-License-Identifier: GPL-2.0
#include "faults.h"

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#define RING_BYTES (4 << 20)
#define MAX_PROGRAMS 3

/* faults.bpf.c, compiled. */
static const unsigned char object_code[] __attribute__((aligned(8))) = {
#include "faults.bpf.inc"
};

struct faults {
	struct bpf_object *object;
	struct bpf_link *links[MAX_PROGRAMS];
	struct ring_buffer *ring;
	int watched;
	fault_handler *handler;
	void *context;
	unsigned int left;
};

static int deliver(void *context, void *event, size_t size)
{
	struct faults *faults = context;

	faults->handler(faults->context, event);
	/* Or a busy cgroup would never let the reader go. */
	return --faults->left ? 0 : -EAGAIN;
}

static bool kernel_lacks(const char *function)
{
	return libbpf_find_vmlinux_btf_id(function, BPF_TRACE_FENTRY) < 0;
}

static const char *why_not_loaded(int error)
{
	if (error == EPERM)
		return "BPF is not permitted; it needs CAP_BPF and CAP_PERFMON, and no confidentiality lockdown";
	if (kernel_lacks("handle_mm_fault"))
		return "the kernel's BTF has no handle_mm_fault() to attach to";
	if (kernel_lacks("do_swap_page"))
		return "the kernel's BTF has no do_swap_page() to attach to";
	return "the kernel refused the BPF programs; $PATHMM_BPF_DEBUG shows why";
}

static const char *load(struct faults *faults)
{
	struct bpf_map *events;

	faults->object =
		bpf_object__open_mem(object_code, sizeof(object_code), NULL);
	if (!faults->object)
		return "libbpf cannot read the programs; build pathmm again";
	events = bpf_object__find_map_by_name(faults->object, "events");
	bpf_map__set_max_entries(events,
				 faults->handler ? RING_BYTES : getpagesize());
	if (bpf_object__load(faults->object))
		return why_not_loaded(errno);
	faults->watched =
		bpf_object__find_map_fd_by_name(faults->object, "watched");
	if (!faults->handler)
		return NULL;
	faults->ring =
		ring_buffer__new(bpf_map__fd(events), deliver, faults, NULL);
	return faults->ring ? NULL : "there is no memory for the BPF ring";
}

static const char *hook(struct faults *faults)
{
	struct bpf_program *program = NULL;

	for (int i = 0; i < MAX_PROGRAMS; i++) {
		program = bpf_object__next_program(faults->object, program);
		faults->links[i] = bpf_program__attach(program);
		if (!faults->links[i])
			return "BPF cannot attach to handle_mm_fault(); the kernel needs CONFIG_DYNAMIC_FTRACE_WITH_DIRECT_CALLS";
	}
	return NULL;
}

struct faults *faults_open(fault_handler *handler, void *context,
			   const char **why)
{
	struct faults *faults;

	if (getenv("PATHMM_NO_BPF")) {
		*why = "$PATHMM_NO_BPF is set";
		return NULL;
	}
	if (access("/sys/kernel/btf/vmlinux", R_OK)) {
		*why = "the kernel has no BTF; it needs CONFIG_DEBUG_INFO_BTF";
		return NULL;
	}
	faults = calloc(1, sizeof(*faults));
	if (!faults) {
		*why = "out of memory";
		return NULL;
	}
	if (!getenv("PATHMM_BPF_DEBUG"))
		libbpf_set_print(NULL);
	faults->handler = handler;
	faults->context = context;
	*why = load(faults) ?: hook(faults);
	if (!*why)
		return faults;
	faults_close(faults);
	return NULL;
}

void faults_close(struct faults *faults)
{
	if (!faults)
		return;
	for (int i = 0; i < MAX_PROGRAMS; i++)
		bpf_link__destroy(faults->links[i]);
	ring_buffer__free(faults->ring);
	bpf_object__close(faults->object);
	free(faults);
}

bool faults_watch(struct faults *faults, __u64 cgroup, __u64 stream)
{
	struct fault_totals totals = { .stream = stream };

	return !bpf_map_update_elem(faults->watched, &cgroup, &totals, BPF_ANY);
}

void faults_unwatch(struct faults *faults, __u64 cgroup)
{
	bpf_map_delete_elem(faults->watched, &cgroup);
}

__u64 faults_skipped(const struct faults *faults)
{
	struct bpf_program *program = NULL;
	__u64 skipped = 0;

	while ((program = bpf_object__next_program(faults->object, program))) {
		struct bpf_prog_info info = {};
		__u32 size = sizeof(info);

		if (!bpf_obj_get_info_by_fd(bpf_program__fd(program), &info,
					    &size))
			skipped += info.recursion_misses;
	}
	return skipped;
}

bool faults_totals(const struct faults *faults, __u64 cgroup,
		   struct fault_totals *totals)
{
	return !bpf_map_lookup_elem(faults->watched, &cgroup, totals);
}

int faults_fd(const struct faults *faults)
{
	return ring_buffer__epoll_fd(faults->ring);
}

void faults_drain(struct faults *faults, unsigned int most)
{
	faults->left = most;
	ring_buffer__consume(faults->ring);
}
