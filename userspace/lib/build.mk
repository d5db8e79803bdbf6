# SPDX-License-Identifier: GPL-2.0
# A program that uses the library links LIB_SRCS and LIB_LIBS.
LIB_SRCS := $(wildcard userspace/lib/*.c)
LIB_LIBS := -lm -pthread
LIB_SONAME := libpathmm.so.0

CLI_SRCS += $(LIB_SRCS)
CLI_LIBS += $(LIB_LIBS)
PROGRAMS += $(O)/libpathmm.a $(O)/libpathmm.so

$(O)/libpathmm.a: $(call objects,$(LIB_SRCS))
	rm -f $@
	$(AR) rcs $@ $^

$(O)/$(LIB_SONAME): $(call objects,$(LIB_SRCS)) userspace/lib/libpathmm.map
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-z,defs,-soname,$(LIB_SONAME) \
		-Wl,--version-script,$(filter %.map,$^) \
		-o $@ $(filter %.o,$^) $(LIB_LIBS)

$(O)/libpathmm.so: $(O)/$(LIB_SONAME)
	ln -sf $(LIB_SONAME) $@
