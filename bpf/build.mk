# SPDX-License-Identifier: GPL-2.0
# A program that wants faults links FAULTS_SRCS and FAULTS_LIBS.
BPF_CC ?= clang
FAULTS_SRCS := bpf/faults.c
FAULTS_LIBS := -lbpf

BASE_CFLAGS += -Ibpf
CLI_SRCS += $(FAULTS_SRCS)
CLI_LIBS += $(FAULTS_LIBS)

# -g is for BTF. The multiarch directory has <asm/types.h>.
$(O)/generated/faults.bpf.o: bpf/faults.bpf.c bpf/faults_abi.h bpf/kernel.h
	@mkdir -p $(@D)
	$(BPF_CC) -target bpf -O2 -g -fdebug-compilation-dir=. -Wall -Werror \
		-idirafter /usr/include/$$($(CC) -print-multiarch) -c -o $@ $<

$(O)/generated/faults.bpf.inc: $(O)/generated/faults.bpf.o
	od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' >$@

$(call objects,$(FAULTS_SRCS)) $(call sanitized,$(FAULTS_SRCS)): \
	$(O)/generated/faults.bpf.inc
