# SPDX-License-Identifier: GPL-2.0
DAEMON_SRCS := $(wildcard userspace/daemon/*.c userspace/daemon/*/*.c) \
	$(ALLOCATE_SRCS) $(BASE_SRCS) $(LIB_SRCS) $(FAULTS_SRCS)
DAEMON_LIBS := -linih -lsystemd -lmicrohttpd $(LIB_LIBS) $(FAULTS_LIBS)

PROGRAMS += $(O)/pathmmd
GUEST_FILES += $(O)/pathmmd

$(O)/pathmmd: $(call objects,$(DAEMON_SRCS))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(DAEMON_LIBS)

$(O)/san/pathmmd: $(call sanitized,$(DAEMON_SRCS))
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ $(DAEMON_LIBS)

$(O)/unit/daemon_model_test: \
	$(call sanitized,$(wildcard userspace/daemon/decide/*.c) $(ALLOCATE_SRCS))
