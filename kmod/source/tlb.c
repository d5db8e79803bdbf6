// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu.h>
#include <linux/sched/clock.h>
#include <linux/smp.h>
#include <asm/tlbflush.h>

#include "../compat.h"
#include "tlb.h"

#ifdef CONFIG_X86_64

/* Beyond this, refilling the whole TLB is cheaper. */
#define MAX_SINGLE_FLUSHES 128
/* A longer round trip is spent waiting for the other CPU to be run. */
#define MAX_INTERRUPT_NS (20 * NSEC_PER_USEC)

struct flush_list {
	unsigned int count;
	unsigned long addresses[MAX_SINGLE_FLUSHES];
};

/**
 * struct mailbox - what one CPU is to flush
 * @lock: guards the rest; taken with interrupts off, and under no other of ours
 * @list: a count past the array's end asks for everything
 * @sent: an interrupt is on its way
 * @remote: it comes from another CPU
 * @call: that interrupt
 */
struct mailbox {
	raw_spinlock_t lock; /* See above. */
	struct flush_list list;
	bool sent;
	bool remote;
	call_single_data_t call;
};

static struct mailbox __percpu *mailboxes;
static struct flush_list noted;
static struct cpumask posted;
/* The price of one interrupt that does nothing; constant after the init. */
static u64 interrupt_ns;
/* What other CPUs have spent within theirs, and nobody has been told of. */
static atomic64_t flushing_ns;

static void append(struct flush_list *list, unsigned long address)
{
	if (list->count < MAX_SINGLE_FLUSHES)
		list->addresses[list->count] = address;
	if (list->count <= MAX_SINGLE_FLUSHES)
		list->count++;
}

/*
 * INVLPG acts on whichever mm is loaded: if that is another, it does no harm,
 * and ours is flushed when it comes back. With page table isolation, though,
 * it would miss the entries of user mode.
 */
static void empty_mailbox(void *argument)
{
	struct mailbox *mailbox = argument;
	struct flush_list *list = &mailbox->list;
	u64 start_ns = local_clock();

	raw_spin_lock(&mailbox->lock);
	if (list->count > MAX_SINGLE_FLUSHES || boot_cpu_has(X86_FEATURE_PTI))
		pmm_flush_user_tlb();
	else
		for (unsigned int i = 0; i < list->count; i++)
			asm volatile("invlpg (%0)"
				     :
				     : "r"(list->addresses[i])
				     : "memory");
	list->count = 0;
	mailbox->sent = false;
	if (mailbox->remote)
		atomic64_add(local_clock() - start_ns, &flushing_ns);
	raw_spin_unlock(&mailbox->lock);
}

static void do_nothing(void *unused)
{
}

/* The quickest of a few round trips, since a hypervisor may delay any. */
static u64 time_interrupt(void)
{
	u64 quickest_ns = MAX_INTERRUPT_NS;

	for (int i = 0; i < 8; i++) {
		u32 other = cpumask_any_but(cpu_online_mask, get_cpu());
		u64 start_ns = local_clock();

		if (!smp_call_function_single(other, do_nothing, NULL, true))
			quickest_ns =
				min(quickest_ns, local_clock() - start_ns);
		put_cpu();
	}
	return quickest_ns;
}

int pmm_tlb_init(void)
{
	int cpu;

	/* There the hypervisor owns the page tables. */
	if (boot_cpu_has(X86_FEATURE_XENPV)) {
		pr_err("pathmm: cannot run in a Xen PV guest; use PVH or HVM\n");
		return -ENODEV;
	}
	if (!pmm_can_flush_user_tlb()) {
		pr_err("pathmm: cannot flush this CPU's TLB under page table isolation; boot with nopcid\n");
		return -ENODEV;
	}
	mailboxes = alloc_percpu(struct mailbox);
	if (!mailboxes)
		return -ENOMEM;
	for_each_possible_cpu(cpu) {
		struct mailbox *mailbox = per_cpu_ptr(mailboxes, cpu);

		raw_spin_lock_init(&mailbox->lock);
		INIT_CSD(&mailbox->call, empty_mailbox, mailbox);
	}
	interrupt_ns = time_interrupt();
	return 0;
}

void pmm_tlb_exit(void)
{
	/* Every interrupt sent has begun after the first, ended after both. */
	kick_all_cpus_sync();
	synchronize_rcu();
	free_percpu(mailboxes);
}

void pmm_tlb_add(struct mm_struct *mm, unsigned long address)
{
	append(&noted, address);
}

static void post_to(int cpu)
{
	struct mailbox *mailbox = per_cpu_ptr(mailboxes, cpu);

	raw_spin_lock_irq(&mailbox->lock);
	if (noted.count > MAX_SINGLE_FLUSHES)
		mailbox->list.count = noted.count;
	else
		for (unsigned int i = 0; i < noted.count; i++)
			append(&mailbox->list, noted.addresses[i]);
	raw_spin_unlock_irq(&mailbox->lock);
	__cpumask_set_cpu(cpu, &posted);
}

void pmm_tlb_post(struct mm_struct *mm)
{
	const struct cpumask *cpus = mm_cpumask(mm);
	int cpu;

	if (!noted.count)
		return;
	/*
	 * With PCIDs a CPU keeps entries of an mm that it has left, unless the
	 * mm's generation has moved on when it returns. A gap in generations
	 * only ever makes the kernel's own flushes wider. The full barrier
	 * orders this before the read of the mask, as in inc_mm_tlb_gen().
	 */
	if (boot_cpu_has(X86_FEATURE_PCID))
		atomic64_inc_return(&mm->context.tlb_gen);
	/* Nor does a CPU that returns to a global ASID look at that count. */
	if (pmm_has_global_asid(mm)) {
		noted.count = MAX_SINGLE_FLUSHES + 1;
		cpus = cpu_online_mask;
	}
	for_each_cpu(cpu, cpus)
		post_to(cpu);
	noted.count = 0;
}

/* Returns true if it interrupted another CPU. */
static bool send_to(int cpu)
{
	struct mailbox *mailbox = per_cpu_ptr(mailboxes, cpu);
	bool send, remote;

	/* Also keeps the CPU from going offline meanwhile. */
	local_irq_disable();
	raw_spin_lock(&mailbox->lock);
	send = !mailbox->sent && cpu_online(cpu);
	remote = cpu != smp_processor_id();
	mailbox->sent |= send;
	mailbox->remote = remote;
	raw_spin_unlock(&mailbox->lock);
	if (send)
		smp_call_function_single_async(cpu, &mailbox->call);
	local_irq_enable();
	return send && remote;
}

u64 pmm_tlb_send(void)
{
	u64 cost_ns = atomic64_xchg(&flushing_ns, 0);
	int cpu;

	for_each_cpu(cpu, &posted)
		cost_ns += send_to(cpu) ? interrupt_ns : 0;
	cpumask_clear(&posted);
	return cost_ns;
}

#else /* arm64 broadcasts its invalidations, without interrupts. */

int pmm_tlb_init(void)
{
	return 0;
}

void pmm_tlb_exit(void)
{
}

/* The architecture fixes the operand; the kernel's helpers come and go. */
void pmm_tlb_add(struct mm_struct *mm, unsigned long address)
{
	u64 operand = (address >> 12 & GENMASK_ULL(43, 0)) | (u64)ASID(mm)
								     << 48;

	dsb(ishst);
	__tlbi(vale1is, operand);
	/* Under page table isolation, user mode has an ASID of its own. */
	if (arm64_kernel_unmapped_at_el0())
		__tlbi(vale1is, operand | USER_ASID_FLAG);
}

void pmm_tlb_post(struct mm_struct *mm)
{
}

/* No page is freed on the strength of this, so errata need no second round. */
u64 pmm_tlb_send(void)
{
	dsb(ish);
	return 0;
}

#endif
