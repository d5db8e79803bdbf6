# SPDX-License-Identifier: GPL-2.0
# libcurl is not linked: http.c loads it when it is needed.
NODE_SRCS := $(addprefix userspace/cluster/,exported.c http.c kubelet.c owner.c)
