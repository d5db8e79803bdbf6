// SPDX-License-Identifier: GPL-2.0
/* pathmm: miss ratio curves for cgroups. See Documentation/design.rst. */
#include <linux/module.h>

#include "export/control.h"
#include "export/debugfs.h"
#include "export/sysfs.h"
#include "source/counter.h"
#include "source/tlb.h"
#include "track/fast.h"
#include "track/sampler.h"

static int __init pathmm_init(void)
{
	int err = pmm_fast_init_queue();

	if (err)
		return err;
	err = pmm_tlb_init();
	if (err)
		goto exit_queue;
	err = pmm_counter_init();
	if (err)
		goto exit_tlb;
	err = pmm_sampler_init();
	if (err)
		goto exit_counter;
	pmm_control_init();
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
exit_queue:
	pmm_fast_exit_queue();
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
	pmm_fast_exit_queue();
}

module_init(pathmm_init);
module_exit(pathmm_exit);
MODULE_DESCRIPTION("Miss ratio curves for cgroups, from sampled page accesses");
MODULE_LICENSE("GPL");
