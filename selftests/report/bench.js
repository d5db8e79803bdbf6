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
	const opening = await milliseconds(() => tab.open(path).then(painted));
	assert.equal((await tab.numbers("#whole-0-name .counts"))[1], references);
	const sliding = await milliseconds(() => tab.set({ begin: 10 }).then(painted));
	await tab.page.close();
	return { opening, sliding };
}

function spread(times) {
	const sorted = times.map(Math.round).sort((a, b) => a - b);
	return `${sorted[sorted.length >> 1]} ms (${sorted[0]} to ${sorted.at(-1)})`;
}

async function measure(browser, dir, name) {
	assert(kinds[name], `there is no trace "${name}"`);
	const { files, page } = kinds[name];
	const traces = sequence(files, (i) =>
		writeTrace(join(dir, `${name}${i}`), REFERENCES / files, page),
	);
	const path = join(dir, "page.html");
	const making = await milliseconds(() =>
		run(join(build, "pathmm"), ["report", "-o", path, ...traces]),
	);
	for (const trace of traces) rmSync(trace);
	const times = [];
	while (times.length < OPENINGS) times.push(await open(browser, path, REFERENCES / files));
	const { size } = statSync(path);
	const openings = times.map(({ opening }) => opening);
	console.log(
		`${name}: ${(size / 2 ** 20).toFixed(2)} MiB, made in ${Math.round(making / 1000)} s,`,
		`opens in ${spread(openings)}, follows a slider in ${spread(times.map(({ sliding }) => sliding))}`,
	);
	return size < MAX_BYTES && openings.filter((ms) => ms < MAX_OPEN_MS).length > OPENINGS / 2;
}

const dir = mkdtempSync(join(tmpdir(), "pathmm-bench-"));
const browser = await launch();
try {
	for (const name of process.env.TRACES?.split(" ") ?? Object.keys(kinds))
		if (!(await measure(browser, dir, name))) process.exitCode = 1;
} finally {
	await browser.close();
	rmSync(dir, { recursive: true });
}
