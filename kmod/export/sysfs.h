/* SPDX-License-Identifier: GPL-2.0 */
/* /sys/kernel/pathmm */
#ifndef PATHMM_SYSFS_H
#define PATHMM_SYSFS_H

int pmm_sysfs_init(void);
void pmm_sysfs_exit(void);

#endif
