# SPDX-License-Identifier: GPL-2.0
# libcurl is not linked: http.c loads it when it is needed.
NODE_SRCS := $(addprefix userspace/cluster/,exported.c http.c kubelet.c owner.c)
FLEET_SRCS := $(addprefix userspace/cluster/, \
	collect.c demand.c exported.c fleet.c http.c prometheus.c reply.c)

CLI_SRCS += $(FLEET_SRCS)
