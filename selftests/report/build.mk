# SPDX-License-Identifier: GPL-2.0
# The page's tests and linters come from npm. Building pathmm needs none.
NODE_TOOLS := selftests/report/node_modules/.package-lock.json
NODE_BIN := selftests/report/node_modules/.bin
BIOME := $(NODE_BIN)/biome check --config-path selftests/report/biome-rules.json \
	--error-on-warnings
WEB_FILES = $(wildcard userspace/report/web/* selftests/report/*.js)

$(NODE_TOOLS): selftests/report/package-lock.json
	@command -v npm >/dev/null || { echo "the report's tests need Node.js 18 and npm" >&2; exit 1; }
	cd selftests/report && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

$(O)/report/mkrecording: $(call objects,selftests/report/mkrecording.c \
		$(TRACE_SRCS) $(POLICY_SRCS) $(CORE_SRCS) $(BASE_SRCS) $(LIB_SRCS))
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(TRACE_LIBS) $(LIB_LIBS) -ldl

.PHONY: report-tools lint-report format-report
report-tools: $(NODE_TOOLS) $(O)/report/mkrecording
check-programs bench: report-tools
HOST_TESTS += $(wildcard selftests/report/host/*.sh)

LINT_TARGETS += lint-report
lint-report: $(NODE_TOOLS)
	$(BIOME) $(WEB_FILES)
	$(NODE_BIN)/tsc --project selftests/report

format-report: $(NODE_TOOLS)
	$(BIOME) --write $(WEB_FILES)
