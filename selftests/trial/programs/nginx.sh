# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: nginx wrk
# Static files of 128 KiB, with an access log.

prepare() {
	files site 900 128
	cat >nginx.conf <<-END
		daemon off;
		worker_processes 2;
		pid /srv/state/pid;
		events {}
		http {
			access_log /srv/state/access.log;
			sendfile on;
			server { listen $PORT; root /srv/site; }
		}
	END
}

serve() {
	exec nginx -e stderr -c /srv/nginx.conf
}

load() {
	browse /%05d 900
}
