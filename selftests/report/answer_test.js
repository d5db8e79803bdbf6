// SPDX-License-Identifier: GPL-2.0
// What the page says in words, against closed forms.
import assert from "node:assert/strict";
import { test } from "node:test";
import { save, show, tab } from "./fixture.js";
import { randomNumbers, sequence } from "./model.js";

const random = randomNumbers(2);

test("a loop needs all of itself, and a policy helps", async () => {
	const trace = save(
		"loop",
		sequence(21 * 256, (i) => i % 256),
	);
	await show("--miss-cost", "100us", "--run-time", "2s", "--policy", "fifo,mru", trace);
	const text = await tab.text("#answers");
	assert.match(text, /Needs 1 MiB/);
	// 20 rounds of 256 faults, at 100 us in 2 s. MRU keeps three pages in four.
	assert.match(text, /With 768 KiB it would take 5,120 faults and run about 26% longer/);
	assert.match(text, /MRU would avoid 7[45]% of the faults; knowing the future, OPT avoids 75%/);
	assert.match(text, /pathmm pager --policy mru/);
	assert.equal(await tab.text("#curve-key"), "Knees: 1 MiB.");
});

test("uniform access may do with less, and no policy helps", async () => {
	const trace = save(
		"uniform",
		sequence(20_000, () => Math.floor(200 * random())),
	);
	await show("--miss-cost", "10us", "--run-time", "1s", trace);
	// 5% is 5,000 faults: a quarter of the references, so a quarter less memory.
	const [needed] = await tab.numbers("#answers h2");
	assert(Math.abs(needed - 600) <= 12, `${needed} KiB`);
	assert.match(await tab.text("#answers"), /No other policy would help much/);
});

test("each region has its pattern and its best policy", async () => {
	const patterns = {
		loop: (i) => i % 300,
		uniform: () => Math.floor(300 * random()),
		skewed: () => Math.floor(300 ** random()),
		streaming: (i) => i >> 3,
	};
	const names = Object.keys(patterns);
	const regions = names.flatMap((name, i) => [
		"--region",
		`${name}=${(i + 1) << 24}-${(i + 2) << 24}`,
	]);
	const pages = sequence(24_000, (i) => (((i % 4) + 1) << 12) + patterns[names[i % 4]](i >> 2));
	await show("--limit", 500, "--policy", "fifo,mru", ...regions, save("four", pages));
	const rows = await tab.table("regions");
	assert.deepEqual(
		names.map((name) => rows.get(name).at(-2)),
		names,
	);
	assert.deepEqual(
		names.map((name) => rows.get(name).at(-1).split(",")[0]),
		["MRU", "LRU", "LRU", "–"],
	);
});

test("two traces stand side by side, at the same share of their lengths", async () => {
	await show(
		"--limit",
		40,
		"--policy",
		"lru",
		save(
			"before",
			sequence(1000, (i) => i % 50),
		),
		save(
			"after",
			sequence(4000, (i) => i % 30),
		),
	);
	await tab.set({ begin: 100 });
	assert.equal(await tab.text("#whole-0-name .name"), "before, LRU");
	assert.deepEqual(await tab.numbers("#whole-0-name .counts"), [500, 500]);
	assert.deepEqual(await tab.numbers("#whole-1-name .counts"), [0, 2000]);
	assert("LRU, after" in (await tab.lines("curve")));
	assert.match(await tab.text("#answers"), /Needs 200 KiB.*Needs 120 KiB/s);
});

for (const [name, pages, expected] of [
	["an empty trace", [], /No references/],
	["one reference", [7], /No page is used twice/],
	["one page", [7, 7, 7], /Needs 4 KiB.*With 4 KiB it would take no faults/s],
	["the greatest page numbers", ["18446744073709551615", 0, "18446744073709551615"], /Needs 8 KiB/],
])
	test(`${name}: a sensible page`, async () => {
		await show(save("small", pages));
		assert.match(await tab.text("#answers"), expected);
		if (pages.length) await tab.set({ logarithmic: true, firsts: true, second: "nothing" });
		assert.doesNotMatch(await tab.text("body"), /NaN|undefined|Infinity|∞|null/);
	});
