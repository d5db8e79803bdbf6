#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --clock host --add stress-ng --append slab_nomerge
# timeout: 600
# The soak, in brief.
exec "$(dirname "$0")/soak" 3 3
