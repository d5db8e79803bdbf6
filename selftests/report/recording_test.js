// SPDX-License-Identifier: GPL-2.0
// Recordings: cgroups, limits, phases, names, symbols and real faults.
import assert from "node:assert/strict";
import { statSync, truncateSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { number, run } from "./browser.js";
import { dir, record, save, show, tab } from "./fixture.js";
import { sequence } from "./model.js";

const MARKUP = `</script><!--<img src=x onerror=alert(1)>&amp;'"@COUNTS@`;
const [PAGE, MS, START, PID] = [4096, 1e6, 5e9, 42];
const [BASE, HEAP, FILE_INODE] = [0x555555554000, 0x7f0000000000, 99];
const [FAULT_MAJOR, RECORD_FILE] = [1, 1];

// Where things are in a real program, as nm tells it.
save("demo.c", [
	"char table[64 * 4096] __attribute__((aligned(4096)));",
	"int lookup(int i) { return table[i]; }",
	"int main(int argc, char **argv) { return lookup(argc); }",
]);
run("cc", ["-g", "-fPIE", "-pie", "-o", "demo", "demo.c"], { cwd: dir });
const program = join(dir, "demo");
const symbols = Object.fromEntries(
	run("nm", [program])
		.trim()
		.split("\n")
		.map((line) => [line.split(" ").at(-1), Number.parseInt(line, 16)]),
);

const at = (ms) => START + ms * MS;
const anon = (cgroup, ms, address) => [
	"access",
	cgroup,
	at(ms),
	PID,
	address,
	0,
	address / PAGE,
	(address / PAGE) % 2 ** 31,
	0,
	0,
];

/*
 * Cgroup 1 loops over a variable of 64 pages for a second, then over 32 named
 * pages and 16 of a file. Cgroup 2 loops over 20 pages, within its limit.
 */
function millisecond(ms) {
	const events = [anon(2, ms, HEAP + (ms % 20) * PAGE)];
	if (ms % 1000 === 0) events.push(["phase", 1, at(ms), ms ? `:${MARKUP}` : ":warm"]);
	if (ms < 1000) {
		const address = BASE + symbols.table + (ms % 64) * PAGE;
		events.push(anon(1, ms, address));
		events.push(["fault", 1, at(ms), PID, address, BASE + symbols.lookup + 4, FAULT_MAJOR, 30_000]);
	} else {
		const index = ms % 48;
		events.push(
			index < 32
				? anon(1, ms, HEAP + index * PAGE)
				: ["access", 1, at(ms), PID, 0, FILE_INODE, index, index, RECORD_FILE, 0],
		);
		if (ms % 10 === 0) events.push(["fault", 1, at(ms), PID, HEAP, BASE + symbols.main, 0, 1000]);
	}
	return events;
}

// Two pages of the first limit go to the kernel, which leaves 40 frames.
const usage = (ms) => [
	[
		"usage",
		1,
		at(ms),
		42 * PAGE,
		42 * PAGE,
		4 * PAGE,
		2 * PAGE,
		(ms * MS) / 40,
		Math.min(ms, 1000),
	],
	["usage", 2, at(ms), 20 * PAGE, (ms < 1000 ? 64 : 32) * PAGE, 0, 0, (ms * MS) / 40, 0],
];

record("two.pmt", [
	["info", 0, START, BigInt(Date.now()) * 1_000_000n],
	["cgroup", 1, START, `:/${MARKUP}`],
	["cgroup", 2, START, ":/calm"],
	["mapping", 1, START, PID, BASE, BASE + symbols.table, 0, statSync(program).ino, `:${program}`],
	["mapping", 1, START, PID, BASE + symbols.table, BASE + symbols.table + 64 * PAGE, 0, 0],
	["mapping", 1, START, PID, 2 ** 30, 2 ** 31, 0, FILE_INODE, `:/data/${MARKUP}`],
	["region", 1, START, PID, HEAP, HEAP + 32 * PAGE, `:${MARKUP}`],
	...sequence(2000, (ms) => [...(ms % 250 ? [] : usage(ms)), ...millisecond(ms)]).flat(),
	...usage(2000),
]);

test("names that look like markup stay text", async () => {
	const name = "<b onclick=alert(2)>.pmt";
	run("cp", ["two.pmt", name], { cwd: dir });
	await show("--policy", "mru", "--title", MARKUP, name);
	assert.equal(await tab.text("h1"), MARKUP);
	assert((await tab.text("#answers")).includes(name));
	assert((await tab.table("cgroups")).has(`/${MARKUP}`));
	assert((await tab.text("#phase")).includes(MARKUP));
	assert.equal(await tab.page.locator("img, b, [onerror], [onclick]").count(), 0);
	const command = await tab.text("#answers code");
	assert.equal(run("sh", ["-c", `pathmm() { printf %s "$4"; }; ${command}`]), `/${MARKUP}`);
});

test("each cgroup gets its answer, with its limit and its measured costs", async () => {
	const text = await tab.text("#answers");
	// All references but the first touches miss: 1000 - 64 and 1000 - 48.
	assert.match(
		text,
		/Needs 264 KiB.*At its limit of 168 KiB it should take 1,888 faults.*read back 1,000 pages/s,
	);
	assert.match(text, /costs 30 µs \(measured\); the work itself takes 50 ms/);
	assert.match(text, /Needs 80 KiB.*limit of 128 KiB leaves 48 KiB to spare/s);
});

test("cgroups share a time line with their limits", async () => {
	const lines = await tab.lines("usage");
	assert.deepEqual(
		lines["/calm: limit"].map(({ y }) => y / PAGE),
		[64, 64, 64, 64, 32, 32, 32, 32, 32],
	);
	assert.deepEqual(
		lines[`/${MARKUP}`].map(({ x }) => x / MS),
		sequence(9, (i) => 250 * i),
	);
});

test("regions have their names, and real faults their places", async () => {
	await tab.set({ second: `/${MARKUP}, measured` });
	assert.deepEqual(
		(await tab.rows("regions")).map((row) => row.slice(0, 6)),
		[
			["table in demo", "variable", "256 KiB", "1,000", "936", "1,000"],
			[MARKUP, "named", "128 KiB", "672", "640", "0"],
			[`/data/${MARKUP}`, "file", "64 KiB", "328", "312", "0"],
		],
	);
	assert.deepEqual(await tab.rows("functions"), [
		["lookup", "demo, demo.c:2", "1,000", "0", "30 ms"],
		["main", "demo, demo.c:3", "0", "100", "100 µs"],
	]);
});

test("a phase sets the sliders, and the curve parts anonymous from file", async () => {
	await tab.set({ phase: MARKUP, unit: "Faults per second" });
	assert.equal(await tab.text("#begin-value"), "1 s");
	assert.deepEqual([...(await tab.table("functions")).keys()], ["main"]);
	const lines = await tab.lines("curve");
	assert.deepEqual(
		[lines["LRU, anonymous"][0], lines["LRU, file"][0]],
		[
			{ x: 2 * PAGE, y: 640 },
			{ x: 2 * PAGE, y: 312 },
		],
	);
	assert.match(await tab.text("#curve-key"), /Knees: 200 KiB.*below the floor/);
	await tab.set({ begin: 50 });
	assert.equal(number((await tab.table("cgroups")).get(`/${MARKUP}`)[2]), 500);
});

test("a program that changed lends no symbols, unless it is trusted", async () => {
	utimesSync(program, new Date(), new Date(Date.now() + 3600_000));
	await show("--policy", "lru", "--cgroup", `/${MARKUP}`, "two.pmt");
	assert.deepEqual([...(await tab.table("functions")).keys()], ["[no symbol]"]);
	assert.match(await tab.text("#answers"), /Symbols are left out for 1 file/);
	await show("--policy", "lru", "--root", "/", "two.pmt");
	assert((await tab.table("functions")).has("lookup"));
});

test("a recording that was cut short says so", async () => {
	truncateSync(join(dir, "two.pmt"), statSync(join(dir, "two.pmt")).size - 1);
	await show("--policy", "lru", "two.pmt");
	assert.match(await tab.text("#answers"), /cut short/);
});

test("a Valgrind trace takes its names from --program", async () => {
	const lines = sequence(
		640,
		(i) => ` L ${(0x108000 + symbols.table + (i % 64) * PAGE).toString(16)},8`,
	);
	await show("--policy", "lru", "--program", program, save("lackey", lines));
	assert.deepEqual((await tab.rows("regions"))[0].slice(0, 4), [
		"table in demo",
		"variable",
		"256 KiB",
		"640",
	]);
});

test("freed pages make room, and a number may come back as another page", async () => {
	const round = (base, ms) => [
		...sequence(200, (i) => [
			"access",
			1,
			at(ms + i),
			PID,
			base + (i % 10) * PAGE,
			0,
			base / PAGE + (i % 10),
			i % 10,
			0,
			0,
		]),
		...sequence(10, (i) => ["free", 1, at(ms + 200), PID, 0, 0, 0, i, 0, 0]),
	];
	const regions = [HEAP, BASE].map((base, i) => [
		"region",
		1,
		START,
		PID,
		base,
		base + 10 * PAGE,
		`:buffer ${i}`,
	]);
	await show(
		"--policy",
		"lru",
		record("frees.pmt", [
			["info", 0, START],
			["cgroup", 1, START, ":/a"],
			...regions,
			...round(HEAP, 0),
			...round(BASE, 200),
		]),
	);
	assert.match(await tab.text("#answers"), /Needs 40 KiB/);
	for (const cells of await tab.rows("regions"))
		assert.deepEqual(cells.slice(1, 5), ["named", "40 KiB", "200", "190"]);
});
