# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += $(addprefix selftests/daemon/host/,config.sh control.sh history.sh \
	metrics.sh outside.sh)

check-programs: $(O)/san/pathmmd

$(O)/bench/allocate: \
		$(call objects,selftests/daemon/bench/allocate.c $(ALLOCATE_SRCS))
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lm
