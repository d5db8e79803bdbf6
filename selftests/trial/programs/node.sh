# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: nodejs wrk
# Node.js serves files of 64 KiB, and keeps those that it has read. Its heap is pinned.

prepare() {
	files site 600 64
	cat >server.js <<-END
		const fs = require("fs"), pages = new Map();
		require("http").createServer((request, response) => {
			if (!pages.has(request.url))
				pages.set(request.url, fs.readFileSync("/srv/site" + request.url, "latin1"));
			response.end(pages.get(request.url), "latin1");
		}).listen($PORT, "127.0.0.1");
	END
}

serve() {
	exec node --max-old-space-size=128 --max-semi-space-size=8 server.js
}

load() {
	browse /%05d 600
}
