# SPDX-License-Identifier: GPL-2.0
#
# User space and the project's entry points. The module is built by Kbuild.
# Each directory describes itself in a build.mk, which may add to:
#
#   PROGRAMS     what "make" builds
#   CLI_SRCS     sources of build/pathmm; CLI_LIBS, what they link with
#   HOST_TESTS   executables that print TAP or KTAP and need no guest
#   GUEST_FILES  what a guest finds in its PATH

O ?= build
CFLAGS ?= -O2 -g
VERSION := 0.1.0

BASE_CFLAGS := -std=gnu11 -D_GNU_SOURCE -DPATHMM_VERSION='"$(VERSION)"' \
	-Wall -Wextra -Wno-unused-parameter -Wshadow -Wmissing-prototypes \
	-Wformat=2 -Ikmod -Iuserspace -Iuserspace/lib -I$(O)/generated
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all

objects = $(patsubst %.c,$(O)/obj/%.o,$(1))
sanitized = $(patsubst %.c,$(O)/san/%.o,$(1))

CORE_SRCS := $(wildcard kmod/core/*.c)

.PHONY: all clean
all:

$(O)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(BASE_CFLAGS) $(CPPFLAGS) $(CFLAGS) -fPIC -MMD -c -o $@ $<

$(O)/san/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(BASE_CFLAGS) $(CPPFLAGS) $(SANITIZE) -MMD -c -o $@ $<

# From the bottom up, since each may name the sources of those below it.
LAYERS := $(shell grep '^[a-z]' scripts/layers | tac)
include $(wildcard $(LAYERS:%=%/build.mk))
include $(wildcard selftests/*/build.mk selftests/*/*/build.mk)
include $(wildcard selftests/build.mk scripts/*.mk)

all: $(O)/pathmm $(PROGRAMS)

$(O)/pathmm: $(call objects,$(sort $(CLI_SRCS) $(CORE_SRCS)))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(CLI_LIBS)

$(O)/san/pathmm: $(call sanitized,$(sort $(CLI_SRCS) $(CORE_SRCS)))
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ $(CLI_LIBS)

# An old build may name a header that has gone since.
kmod/%.h: ;
userspace/%.h: ;

clean:
	rm -rf $(O)

-include $(shell find $(O)/obj $(O)/san -name '*.d' 2>/dev/null)
