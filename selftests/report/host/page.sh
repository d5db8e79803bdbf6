#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The report's page, in headless Chromium. "make report-tools" prepares for it.
# timeout: 600
exec node --test-reporter=tap "$(dirname "$0")/../page_test.js"
