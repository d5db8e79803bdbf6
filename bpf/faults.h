/* SPDX-License-Identifier: GPL-2.0 */
/* Page faults by cgroup, from BPF. Link $(FAULTS_SRCS) and $(FAULTS_LIBS). */
#ifndef PATHMM_BPF_FAULTS_H
#define PATHMM_BPF_FAULTS_H

#include <stdbool.h>

#include "faults_abi.h"

struct faults;

typedef void fault_handler(void *context, const struct fault_event *event);

/*
 * Loads the programs; one instance serves many cgroups. Without a @handler
 * there are only totals. On failure, returns NULL and points *@why at cause and
 * cure. $PATHMM_NO_BPF makes it fail.
 */
struct faults *faults_open(fault_handler *handler, void *context,
			   const char **why);
void faults_close(struct faults *faults);

/*
 * @cgroup is an inode number, and its subtree is included. @stream is 0 or
 * FAULTS_STREAM_PAGING and the like. False if too many are watched.
 */
bool faults_watch(struct faults *faults, __u64 cgroup, __u64 stream);
void faults_unwatch(struct faults *faults, __u64 cgroup);

/* False if @cgroup is not watched. */
bool faults_totals(const struct faults *faults, __u64 cgroup,
		   struct fault_totals *totals);

/*
 * At most so many faults, of any cgroup, went unseen: a kernel that preempts a
 * BPF program skips it on that CPU until it has ended.
 */
__u64 faults_skipped(const struct faults *faults);

/* For poll(), under FAULTS_URGENT. */
int faults_fd(const struct faults *faults);

/* Hands events to the handler, without blocking: all that wait, or @most. */
void faults_drain(struct faults *faults, unsigned int most);

#endif
