// SPDX-License-Identifier: GPL-2.0
// Usage: node server.js ACCOUNT FILES [PORT]
//
// HTTPS on loopback, for the bearer of ACCOUNT/token. It prints its port. A path is
// answered from FILES/path.json, with the status in FILES/path.status if there is
// one. Others are passed on to PORT on loopback, or are not found.
const fs = require("node:fs");
const http = require("node:http");
const https = require("node:https");

const [account, files, upstream] = process.argv.slice(2);
const read = (path) => fs.existsSync(path) && fs.readFileSync(path, "utf8").trim();

function answer(request, response) {
	const { url: path, method, headers } = request;
	const file = files + path.split("?")[0];
	const body = read(`${file}.json`);

	if (headers.authorization !== `Bearer ${read(`${account}/token`)}`) {
		response.writeHead(401).end(`${headers.authorization} is not welcome`);
	} else if (body) {
		response.writeHead(Number(read(`${file}.status`) || 200)).end(body);
	} else if (upstream) {
		const options = { host: "127.0.0.1", port: upstream, path, method, headers };
		const relay = (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers));

		request.pipe(http.request(options, relay));
	} else {
		response.writeHead(404).end("{}");
	}
}

const keys = { key: read(`${account}/key`), cert: read(`${account}/ca.crt`) };
const server = https.createServer(keys, answer);

server.listen(0, "127.0.0.1", () => console.log(String(server.address().port)));
