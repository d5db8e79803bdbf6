# SPDX-License-Identifier: GPL-2.0
ALLOCATE_SRCS := userspace/daemon/allocate.c \
	$(wildcard userspace/daemon/solve_*.c)
DAEMON_SRCS := $(wildcard userspace/daemon/*.c) $(LIB_SRCS) $(FAULTS_SRCS)
DAEMON_LIBS := -linih -lsystemd -lmicrohttpd $(LIB_LIBS) $(FAULTS_LIBS)

PROGRAMS += $(O)/pathmmd
GUEST_FILES += $(O)/pathmmd

$(O)/pathmmd: $(call objects,$(DAEMON_SRCS))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(DAEMON_LIBS)

$(O)/san/pathmmd: $(call sanitized,$(DAEMON_SRCS))
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ $(DAEMON_LIBS)

$(O)/unit/allocate_test: $(call sanitized,$(ALLOCATE_SRCS))
$(O)/unit/daemon_model_test: \
	$(call sanitized,$(wildcard userspace/daemon/model*.c) $(ALLOCATE_SRCS))
