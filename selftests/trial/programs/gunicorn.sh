# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: gunicorn python3-flask wrk
# Four Python workers, forked after the application has loaded its pages into memory.

prepare() {
	files site 900 32
	cat >shop.py <<-'END'
		import flask, pathlib
		app = flask.Flask("shop")
		pages = {path.name: path.read_bytes() for path in pathlib.Path("/srv/site").iterdir()}
		app.add_url_rule("/<name>", "page", lambda name: pages[name])
	END
	python3 -m compileall -q /usr/lib/python3 /usr/lib/python3.* >/dev/null || true
}

serve() {
	exec gunicorn --preload --workers 4 --bind "127.0.0.1:$PORT" shop:app
}

load() {
	browse /%05d 900
}
