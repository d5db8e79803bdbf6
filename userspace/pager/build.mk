# SPDX-License-Identifier: GPL-2.0
CLI_SRCS += $(wildcard userspace/pager/*.c)

# A plug-in or a program that uses hints needs only the installed headers.
EXAMPLE_CFLAGS := -Wall -Wextra -Iuserspace/policy -Iuserspace/lib
PROGRAMS += $(O)/examples/sor_policy.so $(O)/examples/sor

$(O)/examples/%.so: examples/%.c userspace/policy/pathmm_policy.h
	@mkdir -p $(@D)
	$(CC) $(EXAMPLE_CFLAGS) $(CFLAGS) $(LDFLAGS) -shared -fPIC -o $@ $<

$(O)/examples/sor: examples/sor.c $(O)/libpathmm.a
	@mkdir -p $(@D)
	$(CC) $(EXAMPLE_CFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

GUEST_FILES += $(O)/examples/sor_policy.so $(O)/examples/sor
