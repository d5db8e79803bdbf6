// SPDX-License-Identifier: GPL-2.0
// Sliders, zoom, pointer and keyboard, against brute-force counts.
import assert from "node:assert/strict";
import { test } from "node:test";
import { number } from "./browser.js";
import { save, show, tab } from "./fixture.js";
import { count, distances, randomNumbers, replay, sequence } from "./model.js";

const FRAMES = 60;
const SLICE = 50;
const PAGE = 4096;
const random = randomNumbers(1);

// A loop, then a hot spot, then both. The length is no multiple of a slice.
const loop = (i) => 1000 + (i % 80);
const spot = () => 9000 + Math.floor(40 * random() ** 2);
const pages = sequence(9017, (i) =>
	i < 3000 || (i >= 6000 && i % 2) ? loop(i < 3000 ? i : i >> 1) : spot(),
);
const touched = [...new Set(pages)].sort((a, b) => a - b);
const depth = distances(pages);
const truth = Object.fromEntries(
	["lru", "fifo", "opt"].map((name) => [name, replay(pages, FRAMES, name)]),
);

async function expectCounts(begin, end, low = 0, high = Infinity, firsts = false) {
	const inside = (i) => pages[i] >= low && pages[i] < high;
	for (const [side, policy] of ["lru", "fifo"].entries()) {
		const faults = (i) => truth[policy][i].fault || (firsts && truth[policy][i].first);
		assert.deepEqual(await tab.numbers(`#whole-${side}-name .counts`), [
			count(begin, end, faults),
			end - begin,
		]);
		assert.deepEqual(await tab.numbers(`#detail-${side}-name .counts`), [
			count(begin, end, (i) => faults(i) && inside(i)),
			count(begin, end, inside),
		]);
	}
}

test("the whole trace is counted", async () => {
	await show("--limit", FRAMES, "--policy", "fifo", save("mixed", pages));
	await tab.set({ second: "FIFO" });
	await expectCounts(0, pages.length);
});

test("the time sliders drive every view", async () => {
	const [begin, end] = [37 * SLICE, 151 * SLICE];
	await tab.set({ begin: 37, end: 151 });
	assert.deepEqual(await tab.numbers("#begin-value"), [begin]);
	await expectCounts(begin, end);

	const policies = await tab.table("policies");
	for (const [name, outcomes] of Object.entries(truth))
		assert.equal(
			number(policies.get(name.toUpperCase())[0]),
			count(begin, end, (i) => outcomes[i].fault),
			name,
		);

	const curves = await tab.lines("curve");
	assert(curves.LRU.length > 60 && curves.OPT.length > 10);
	for (const { x, y } of curves.LRU)
		assert.equal(
			Math.round((y * (end - begin)) / 100),
			count(begin, end, (i) => depth[i] > x / PAGE),
		);
	const smaller = curves.OPT[3];
	const optimal = replay(pages, smaller.x / PAGE, "opt");
	assert.equal(
		Math.round((smaller.y * (end - begin)) / 100),
		count(begin, end, (i) => optimal[i].fault),
	);

	const loopRow = (await tab.table("regions")).get("0x3e8000–0x438000");
	assert.deepEqual(loopRow.slice(2, 4).map(number), [
		count(begin, end, (i) => pages[i] < 9000),
		count(begin, end, (i) => pages[i] < 9000 && truth.lru[i].fault),
	]);

	const evictions = count(begin, end, (i) => "dead" in truth.fifo[i]);
	const bins = (await tab.lines("dead")).FIFO.slice(0, 10);
	const binOf = ({ dead }) => Math.min(Math.floor(10 * dead + 1e-9), 9);
	assert.deepEqual(
		bins.map(({ y }) => Math.round((y * evictions) / 100)),
		sequence(10, (bin) => count(begin, end, (i) => binOf(truth.fifo[i]) === bin)),
	);
});

test("the zoom narrows the detail to its pages", async () => {
	await tab.set({ "zoom-from": 70, "zoom-to": 95 });
	assert.deepEqual(await tab.numbers("#detail-0-name .name"), [
		touched[70] * PAGE,
		(touched[94] + 1) * PAGE,
	]);
	await expectCounts(37 * SLICE, 151 * SLICE, touched[70], touched[95]);
	assert.deepEqual(
		(await tab.lines("detail-0")).LRU.slice(0, -1).map(({ y }) => y),
		touched
			.slice(70, 95)
			.map((page) =>
				count(37 * SLICE, 151 * SLICE, (i) => pages[i] === page && truth.lru[i].fault),
			),
	);
});

test("first touches count when asked for", async () => {
	await tab.set({ firsts: true });
	await expectCounts(37 * SLICE, 151 * SLICE, touched[70], touched[95], true);
	await tab.set({ firsts: false });
});

test("a heat map is painted where there were accesses, and tells how many", async () => {
	const [slice, row] = [70, 80];
	const hot = await tab.pixel("map-0", (slice + 0.5) * SLICE, row + 0.5);
	assert(hot.painted);
	assert(!(await tab.pixel("map-0", (slice + 0.5) * SLICE, 76.5)).painted);
	await tab.page.mouse.move(hot.x, hot.y);
	await tab.page.waitForSelector("#map-readout:not(:empty)");
	const [accesses, , address, from, to] = await tab.numbers("#map-readout");
	assert.equal(address, touched[row] * PAGE);
	assert.equal(
		accesses,
		count(from, to, (i) => pages[i] === touched[row]),
	);
});

test("the keyboard reaches and works the controls", async () => {
	const { keyboard } = tab.page;
	await tab.page.focus("#reset");
	for (const key of ["Enter", "Tab", "ArrowRight", "ArrowRight", "Tab", "ArrowLeft"])
		await keyboard.press(key);
	await tab.settle();
	await expectCounts(2 * SLICE, 180 * SLICE);

	await tab.page.focus("#region-80");
	await keyboard.press("Enter");
	await tab.settle();
	await expectCounts(2 * SLICE, 180 * SLICE, 9000);
	assert.equal(await tab.page.evaluate(() => document.activeElement.id), "region-80");

	await tab.page.focus("#policy-1");
	await keyboard.press("Space");
	assert.deepEqual(Object.keys(await tab.lines("curve")), ["LRU", "OPT"]);
});

test("sliders that cross leave one slice", async () => {
	await tab.set({ end: 20, begin: 125, "zoom-from": 0 });
	await expectCounts(125 * SLICE, 126 * SLICE);
	await tab.set({ end: 0 });
	await expectCounts(0, SLICE);
});

test("a drag across the histogram zooms", async () => {
	await tab.set({ end: 181 });
	const [from, to] = [await tab.pixel("whole-0", 10.5, 0.5), await tab.pixel("whole-0", 89.5, 0.5)];
	await tab.page.mouse.move(from.x, from.y - 20);
	await tab.page.mouse.down();
	await tab.page.mouse.move(to.x, to.y - 20);
	await tab.page.mouse.up();
	await tab.settle();
	await expectCounts(0, pages.length, touched[10], touched[90]);
});

test("every axis has a title, and text is readable in light and dark", async () => {
	const titles = await tab.page.evaluate(() =>
		Object.values(Chart.instances).flatMap(({ scales }) =>
			[scales.x, scales.y].map(({ options }) => options.title.text),
		),
	);
	assert(titles.length >= 20 && titles.every(Boolean));
	const luminance = (hex) =>
		[0.2126, 0.7152, 0.0722].reduce(
			(sum, weight, i) =>
				sum + weight * (Number.parseInt(hex.substr(1 + 2 * i, 2), 16) / 255) ** 2.2,
			0.05,
		);
	for (const colorScheme of ["dark", "light"]) {
		await tab.page.emulateMedia({ colorScheme });
		const [card, ...inks] = await tab.page.evaluate(() =>
			["card", "text", "series-0", "muted"].map((name) =>
				getComputedStyle(document.body).getPropertyValue(`--${name}`),
			),
		);
		assert.equal(luminance(card) < 0.2, colorScheme === "dark");
		for (const ink of inks)
			assert(Math.abs(Math.log(luminance(ink) / luminance(card))) > Math.log(4.5), ink);
		await tab.page.waitForFunction(
			(muted) => Chart.getChart("curve").options.scales.x.ticks.color === muted,
			inks[2],
		);
	}
});

test("rows of many pages count exactly, and a sample nearly so", async () => {
	const many = sequence(60_000, (i) =>
		i < 30_000 ? i % 10_000 : 2000 + Math.floor(5000 * random()),
	);
	for (const [rate, tolerance] of [
		[1, 0],
		[4, 0.05],
	]) {
		await show("--sample", rate, "--policy", "lru", save("many", many));
		await tab.set({ begin: 50, end: 100, "zoom-from": 300, "zoom-to": 900 });
		const [low, high] = (await tab.numbers("#detail-0-name .name")).map(
			(address) => address / PAGE,
		);
		const expected = count(25_000, 50_000, (i) => many[i] >= low && many[i] < high);
		const [, accesses] = await tab.numbers("#detail-0-name .counts");
		assert(
			high - low > 1200 && Math.abs(accesses - expected) <= tolerance * expected,
			`${accesses}, not ${expected}`,
		);
		assert.equal(/sampling error/.test(await tab.text("#curve-key")), rate > 1);
	}
});
