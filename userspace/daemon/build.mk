# SPDX-License-Identifier: GPL-2.0
DAEMON_SRCS := $(wildcard userspace/daemon/*.c userspace/daemon/*/*.c) \
	$(NODE_SRCS) $(ALLOCATE_SRCS) $(HISTORY_SRCS) $(EVICT_SRCS) \
	$(BASE_SRCS) $(LIB_SRCS) $(FAULTS_SRCS)
DAEMON_LIBS := -linih -lsystemd -lmicrohttpd $(HISTORY_LIBS) $(LIB_LIBS) $(FAULTS_LIBS)

PROGRAMS += $(O)/pathmmd
GUEST_FILES += $(O)/pathmmd

$(O)/pathmmd: $(call objects,$(DAEMON_SRCS))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(DAEMON_LIBS)

$(O)/san/pathmmd: $(call sanitized,$(DAEMON_SRCS))
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ $(DAEMON_LIBS)

$(O)/generated/pathmmd.conf.h: userspace/daemon/pathmmd.conf
	@mkdir -p $(@D)
	sed '/^#/d; s/.*/"&\\n"/' $< >$@

$(call objects,userspace/daemon/config/options.c) \
$(call sanitized,userspace/daemon/config/options.c): $(O)/generated/pathmmd.conf.h
