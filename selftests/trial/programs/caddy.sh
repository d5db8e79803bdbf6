# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: caddy wrk
# A web server in Go, with static files of 128 KiB.

prepare() {
	files site 600 128
}

serve() {
	XDG_DATA_HOME=/srv/state XDG_CONFIG_HOME=/srv/state \
		exec caddy file-server --root /srv/site --listen "127.0.0.1:$PORT"
}

load() {
	browse /%05d 600
}
