/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps each source's address spaces in step with its cgroup's processes. */
#ifndef PATHMM_CENSUS_H
#define PATHMM_CENSUS_H

#include "space.h"

/* @task has a new address space or a new cgroup. Under no lock, in any task. */
void pmm_census_note(struct task_struct *task);

/* Has the next update look at every process of the machine. */
void pmm_census_doubt(void);

/* Once a round: seeks the processes that found no room, if there is some now. */
void pmm_census_review(struct pmm_spaces *spaces);

/* Looks at the processes that were noted. */
void pmm_census_update(void);

#endif
