// SPDX-License-Identifier: GPL-2.0
/* pathmm: miss ratio curves for cgroups. See Documentation/design.rst. */
#include <linux/module.h>

#include "control.h"
#include "counter.h"
#include "debugfs.h"
#include "log.h"
#include "sampler.h"
#include "sysfs.h"
#include "tlb.h"

static int __init pathmm_init(void)
{
	int err = pmm_log_init();

	if (err)
		return err;
	err = pmm_tlb_init();
	if (err)
		goto exit_log;
	err = pmm_counter_init();
	if (err)
		goto exit_tlb;
	err = pmm_sampler_init();
	if (err)
		goto exit_counter;
	pmm_debugfs_init();
	err = pmm_sysfs_init();
	if (!err)
		return 0;

	pmm_control_exit();
	pmm_debugfs_exit();
	pmm_sampler_exit();
exit_counter:
	pmm_counter_exit();
exit_tlb:
	pmm_tlb_exit();
exit_log:
	pmm_log_exit();
	return err;
}

static void __exit pathmm_exit(void)
{
	pmm_sysfs_exit();
	/* With the trackers go the hooks, and every reason for a wakeup. */
	pmm_control_exit();
	pmm_debugfs_exit();
	pmm_sampler_exit();
	pmm_counter_exit();
	pmm_tlb_exit();
	pmm_log_exit();
}

module_init(pathmm_init);
module_exit(pathmm_exit);
MODULE_DESCRIPTION("Miss ratio curves for cgroups, from sampled page accesses");
MODULE_LICENSE("GPL");
