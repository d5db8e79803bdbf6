// SPDX-License-Identifier: GPL-2.0
/* Times the page faults of watched cgroups, counts them and streams them. */
#include <linux/bpf.h>
#include <stdbool.h>

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_tracing.h>

#include "faults_abi.h"
#include "kernel.h"

char LICENSE[] SEC("license") = "GPL";

/* A thread's present fault. @retried: the kernel will call again for it. */
struct pending {
	__u64 start_ns;
	__u64 address;
	__u32 kind;
	bool retried;
};

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, FAULTS_MAX_CGROUPS);
	__type(key, __u64);
	__type(value, struct fault_totals);
} watched SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_TASK_STORAGE);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__type(key, int);
	__type(value, struct pending);
} pendings SEC(".maps");

/* The loader sets its size. */
struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
} events SEC(".maps");

/* The outermost watched cgroup that holds this thread. */
static struct fault_totals *find_watched(__u64 *cgroup)
{
	for (int level = 1; level <= FAULTS_MAX_DEPTH; level++) {
		struct fault_totals *totals;

		*cgroup = bpf_get_current_ancestor_cgroup_id(level);
		if (!*cgroup)
			break;
		totals = bpf_map_lookup_elem(&watched, cgroup);
		if (totals)
			return totals;
	}
	return NULL;
}

static struct pending *pending_fault(__u64 flags)
{
	return bpf_task_storage_get(&pendings, bpf_get_current_task_btf(), NULL,
				    flags);
}

static __u64 user_ip(struct task_struct *task)
{
	void *regs = (void *)bpf_task_pt_regs(task);
	struct pt_regs___arm64 *arm64 = regs;
	struct pt_regs___x86 *x86 = regs;

	if (bpf_core_field_exists(x86->ip))
		return BPF_CORE_READ(x86, ip);
	if (bpf_core_field_exists(arm64->pc))
		return BPF_CORE_READ(arm64, pc);
	return 0;
}

static void stream(struct fault_totals *totals, __u64 cgroup,
		   const struct pending *fault, __u64 latency_ns)
{
	struct task_struct *task = bpf_get_current_task_btf();
	struct fault_event *event =
		bpf_ringbuf_reserve(&events, sizeof(*event), 0);

	if (!event) {
		__sync_fetch_and_add(&totals->dropped, 1);
		return;
	}
	*event = (struct fault_event){
		.time_ns = fault->start_ns,
		.latency_ns = latency_ns,
		.address = fault->address,
		.ip = user_ip(task),
		.cgroup = cgroup,
		.pid = task->tgid,
		.tid = task->pid,
		.kind = fault->kind,
	};
	bpf_ringbuf_submit(event, totals->stream & FAULTS_URGENT ?
					  0 :
					  BPF_RB_NO_WAKEUP);
}

static void finish(const struct pending *fault)
{
	__u64 latency_ns = bpf_ktime_get_ns() - fault->start_ns, cgroup;
	struct fault_totals *totals = find_watched(&cgroup);
	bool paging = fault->kind & (FAULT_MAJOR | FAULT_SWAP);

	if (!totals)
		return;
	__sync_fetch_and_add(&totals->faults, 1);
	if (fault->kind & FAULT_MAJOR) {
		__sync_fetch_and_add(&totals->major, 1);
		__sync_fetch_and_add(&totals->major_ns, latency_ns);
	} else if (fault->kind & FAULT_SWAP) {
		__sync_fetch_and_add(&totals->swap_cached, 1);
		__sync_fetch_and_add(&totals->swap_cached_ns, latency_ns);
	}
	if (totals->stream & FAULTS_STREAM_ALL ||
	    (paging && totals->stream & FAULTS_STREAM_PAGING))
		stream(totals, cgroup, fault, latency_ns);
}

SEC("fentry/handle_mm_fault")
int BPF_PROG(fault_begins, struct vm_area_struct *vma, unsigned long address,
	     unsigned int flags)
{
	struct pending *fault;
	__u64 cgroup;

	/* A debugger's faults are in somebody else's memory. */
	if (vma->vm_mm != bpf_get_current_task_btf()->mm ||
	    !find_watched(&cgroup))
		return 0;
	fault = pending_fault(BPF_LOCAL_STORAGE_GET_F_CREATE);
	if (!fault)
		return 0;
	if (!fault->retried || fault->address != address)
		*fault = (struct pending){ .start_ns = bpf_ktime_get_ns(),
					   .address = address };
	fault->retried = false;
	/* As the kernel's pgmajfault of a task counts: a retry has waited. */
	fault->kind |= (flags & FAULT_FLAG_TRIED ? FAULT_MAJOR : 0) |
		       (flags & FAULT_FLAG_WRITE ? FAULT_WRITE : 0) |
		       (vma->vm_file ? FAULT_FILE : 0);
	return 0;
}

SEC("fentry/do_swap_page")
int BPF_PROG(fault_swaps)
{
	struct pending *fault = pending_fault(0);

	if (fault)
		fault->kind |= FAULT_SWAP;
	return 0;
}

/* @vma may have been freed by now. */
SEC("fexit/handle_mm_fault")
int BPF_PROG(fault_ends, void *vma, unsigned long address, unsigned int flags,
	     void *regs, unsigned int result)
{
	struct pending *fault = pending_fault(0);

	if (!fault || !fault->start_ns || fault->address != address)
		return 0;
	if (result & VM_FAULT_MAJOR)
		fault->kind |= FAULT_MAJOR;
	fault->retried = result & VM_FAULT_RETRY;
	if (fault->retried)
		return 0;
	finish(fault);
	fault->start_ns = 0;
	return 0;
}
