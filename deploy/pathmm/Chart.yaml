# SPDX-License-Identifier: GPL-2.0
apiVersion: v2
name: pathmm
description: Measures how much memory each container needs, and changes nothing
type: application
version: 0.1.0
appVersion: "0.1.0"
