# SPDX-License-Identifier: GPL-2.0
# Chart.js 3 is embedded in the program, and so in each page.
CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
PAGE_TEMPLATE := $(O)/generated/report.html
PAGE_CFLAGS := -DPAGE_TEMPLATE='"$(PAGE_TEMPLATE)"'
PAGE_OBJECTS := $(call objects,userspace/report/page.c) \
	$(call sanitized,userspace/report/page.c)

CLI_SRCS += $(wildcard userspace/report/*.c)
CLI_LIBS += -ldw -lelf -ljson-c -lz -ldl -lm
LINT_CFLAGS += $(PAGE_CFLAGS)

$(PAGE_OBJECTS): $(PAGE_TEMPLATE)
$(PAGE_OBJECTS): BASE_CFLAGS += $(PAGE_CFLAGS)

$(PAGE_TEMPLATE): userspace/report/bundle $(wildcard userspace/report/web/*) \
		$(wildcard $(CHART_JS))
	@mkdir -p $(@D)
	userspace/report/bundle $(CHART_JS) >$@.new && mv $@.new $@
