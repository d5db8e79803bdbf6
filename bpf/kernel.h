/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's types, as far as they are read. libbpf finds the real offsets at
 * load, so the build needs no BTF and one object serves every architecture.
 */
#ifndef PATHMM_BPF_KERNEL_H
#define PATHMM_BPF_KERNEL_H

#define RELOCATED __attribute__((preserve_access_index))

#define FAULT_FLAG_WRITE 0x1
#define FAULT_FLAG_TRIED 0x20

#define VM_FAULT_MAJOR 0x4
#define VM_FAULT_RETRY 0x400

struct vm_area_struct {
	struct mm_struct *vm_mm;
	struct file *vm_file;
} RELOCATED;

struct task_struct {
	struct mm_struct *mm;
	int pid;
	int tgid;
} RELOCATED;

struct pt_regs___x86 {
	unsigned long ip;
} RELOCATED;

struct pt_regs___arm64 {
	unsigned long long pc;
} RELOCATED;

#endif
