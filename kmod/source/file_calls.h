/* SPDX-License-Identifier: GPL-2.0 */
/*
 * read() and write() reach the page cache without any page table. Each of these
 * runs once a call, not once a page, and does a constant amount of work. They run
 * under RCU on entry to a kernel function, whose arguments are in @regs.
 * @source is the caller's; only the truncations take NULL.
 */
#ifndef PATHMM_FILE_CALLS_H
#define PATHMM_FILE_CALLS_H

#include "source.h"

/* f(struct kiocb *, struct iov_iter *, ...) */
void pmm_on_read(struct pmm_source *source, struct ftrace_regs *regs);
void pmm_on_write(struct pmm_source *source, struct ftrace_regs *regs);

/* f(struct file *, loff_t *position, struct pipe_inode_info *, size_t, ...) */
void pmm_on_splice(struct pmm_source *source, struct ftrace_regs *regs);

/* f(struct block_device *, sector_t block, unsigned int size, ...) */
void pmm_on_metadata(struct pmm_source *source, struct ftrace_regs *regs);

/* f(struct file *, loff_t start, loff_t length, int advice) */
void pmm_on_advice(struct pmm_source *source, struct ftrace_regs *regs);

/* f(struct address_space *, loff_t start, loff_t end) */
void pmm_on_truncate(struct pmm_source *source, struct ftrace_regs *regs);

/* f(struct inode *, loff_t start, loff_t end, ...) */
void pmm_on_shmem_truncate(struct pmm_source *source, struct ftrace_regs *regs);

#endif
