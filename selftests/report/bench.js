// SPDX-License-Identifier: GPL-2.0
// See selftests/bench/report.
import assert from "node:assert/strict";
import { appendFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build, launch, run, Tab } from "./browser.js";
import { randomNumbers, sequence } from "./model.js";

const REFERENCES = 100e6;
const PAGES = 1 << 20;
const OPENINGS = 5;
const [MAX_BYTES, MAX_OPEN_MS] = [5 << 20, 2000];

const random = randomNumbers(3);
const uniform = () => Math.floor(PAGES * random());
const zipf = () => (Math.floor((PAGES / 2) ** random()) * 40503) % (PAGES / 2);
// Noise in every cell, as uniform access makes, is the hardest to compress.
const kinds = {
	mixed: { files: 1, page: (i) => (i % 2 ? PAGES + ((i >> 1) % (PAGES / 2)) : zipf()) },
	uniform: { files: 1, page: uniform },
	sixteen: { files: 16, page: () => uniform() >> 4 },
};

/** Seven digits a line. */
function writeTrace(path, references, page) {
	const block = Buffer.alloc(8 * 250_000, "\n");
	for (let i = 0; i < references; appendFileSync(path, block))
		for (let line = 0; line < block.length; line += 8)
			for (let digit = 6, rest = page(i++); digit >= 0; digit--, rest = (rest / 10) | 0)
				block[line + digit] = 48 + (rest % 10);
	return path;
}

async function milliseconds(action) {
	const start = performance.now();
	await action();
	return performance.now() - start;
}

/** In a new tab, until every view has been painted. */
async function open(browser, path, references) {
	const tab = await Tab.create(browser);
	const painted = () =>
		tab.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
	const session = await tab.page.context().newCDPSession(tab.page);
	await session.send("Performance.enable");
	const opening = await milliseconds(() => tab.open(path).then(painted));
	const { metrics } = await session.send("Performance.getMetrics");
	const busy = 1000 * metrics.find(({ name }) => name === "ProcessTime").value;
	assert.equal((await tab.numbers("#whole-0-name .counts"))[1], references);
	const sliding = await milliseconds(() => tab.set({ begin: 10 }).then(painted));
	await tab.page.close();
	return { opening, busy, sliding };
}

function spread(times) {
	const sorted = times.map(Math.round).sort((a, b) => a - b);
	return `${sorted[sorted.length >> 1]} ms (${sorted[0]} to ${sorted.at(-1)})`;
}

function make(name, path) {
	const { files, page } = kinds[name];
	const traces = sequence(files, (i) =>
		writeTrace(join(dir, `${name}${i}`), REFERENCES / files, page),
	);
	const command = [join(build, "pathmm"), "report", "-o", path, ...traces];
	const times = run("bash", [
		"-c",
		'TIMEFORMAT="%U %S"; { time "$@" 2>&3; } 3>&2 2>&1',
		"-",
		...command,
	]);
	const [user, system] = times.split(" ").map(Number);
	console.log(`${name}: made in ${Math.round(user + system)} s of CPU`);
	for (const trace of traces) rmSync(trace);
}

async function measure(name, path) {
	const browser = await launch();
	const times = [];
	try {
		while (times.length < OPENINGS)
			times.push(await open(browser, path, REFERENCES / kinds[name].files));
	} finally {
		await browser.close();
	}
	const { size } = statSync(path);
	const [opening, busy, sliding] = ["opening", "busy", "sliding"].map((key) =>
		times.map((time) => time[key]),
	);
	console.log(
		`${name}: ${(size / 2 ** 20).toFixed(2)} MiB, opens in ${spread(opening)}`,
		`with ${spread(busy)} of the tab's CPU, follows a slider in ${spread(sliding)}`,
	);
	return size < MAX_BYTES && opening.filter((ms) => ms < MAX_OPEN_MS).length > OPENINGS / 2;
}

const parts = process.env.PARTS ?? "make open";
const dir = mkdtempSync(join(tmpdir(), "pathmm-bench-"));
try {
	for (const name of process.env.TRACES?.split(" ") ?? Object.keys(kinds)) {
		const path = join(build, "report", `${name}.html`);
		assert(kinds[name], `there is no trace "${name}"`);
		if (parts.includes("make")) make(name, path);
		if (parts.includes("open") && !(await measure(name, path))) process.exitCode = 1;
	}
} finally {
	rmSync(dir, { recursive: true });
}
