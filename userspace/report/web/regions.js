// SPDX-License-Identifier: GPL-2.0
// The table of regions, each with its pattern and its best policy.
import { bestPolicy, columns, regionsOf, total, within } from "./data.js";
import { element, fill, meter, table } from "./dom.js";
import { exact, percent, policyName, size } from "./format.js";

/** By enum label_kind. */
const KINDS = ["addresses", "mapping", "file", "variable", "named", "mixed"];
/** Reuses are counted by their distance, in eighths of the region. */
const REUSE_BINS = 8;
/** With fewer sampled pages or reuses, no pattern can be told. */
const FEW = 16;

/**
 * Goes by distances and not by order, which a scan of accessed bits loses.
 * Near reuses, as of a stencil's rows, say nothing of the whole.
 * @param {Float64Array} reuses
 * @param {number} firsts
 * @param {number} few
 */
function patternOf(reuses, firsts, few) {
	const far = Array.from(reuses.subarray(1));
	const count = total(far);
	if (firsts >= few && count < firsts / 10) return "streaming";
	if (count < few) return reuses[0] < few ? "–" : "local";
	/** @param {number} i */
	const pair = (i) => reuses[i] + (reuses[i + 1] ?? 0);
	if (far.some((_, i) => pair(i + 1) >= 0.6 * count && reuses[i] < pair(i + 1) / 4)) return "loop";
	return reuses[0] > 2.5 * (count / far.length) && far[0] > 1.5 * far[5] ? "skewed" : "uniform";
}

/**
 * @param {Side} side
 * @param {number} region
 */
function bestFor({ subject, window }, region) {
	const trial = subject.trialRegions.indexOf(region);
	if (trial < 0) return "–";
	const { policy, saved } = bestPolicy(
		subject,
		({ trials }) => columns(window, trials)[trial],
		0.98,
	);
	return saved ? `${policyName(policy)}, −${percent(saved)}` : policyName(policy);
}

/**
 * A side's faults by the names of its regions.
 * @param {Side} side
 */
function faultsByName(side) {
	const rows = columns(side.window, ...side.faults);
	return new Map(
		regionsOf(side.subject).map((region) => [
			`${region.kind} ${region.name}`,
			within(rows, region),
		]),
	);
}

/**
 * @param {Side} side
 * @param {ReturnType<typeof regionsOf>[number]} region
 * @param {Actions} actions
 */
function zoomButton(side, region, actions) {
	const button = element("button", "link", region.name);
	const zoomed = side.zoom.begin === region.begin && side.zoom.end === region.end;
	button.id = `region-${region.begin}`;
	button.setAttribute("aria-pressed", String(zoomed && side.subject.regions.length > 1));
	button.onclick = () =>
		actions.setZoom(side, zoomed ? { begin: 0, end: side.subject.rows.length } : region);
	return button;
}

/**
 * @param {Side[]} sides
 * @param {Actions} actions
 */
export function showRegions(sides, actions) {
	const [side] = sides;
	const { subject, window } = side;
	const [accesses, firsts, reuses] = [subject.accesses, subject.firstTouches, subject.reuses].map(
		(series) => columns(window, series),
	);
	const faults = sides.map(faultsByName);
	const most = Math.max(...faults.flatMap((counts) => [...counts.values()]));
	const few = FEW * subject.reuses.scale;
	const rows = regionsOf(subject).flatMap((region, number) => {
		const counts = faults.map((byName) => byName.get(`${region.kind} ${region.name}`));
		if (!within(accesses, region) && !counts.some(Boolean)) return [];
		const own = reuses.subarray(number * REUSE_BINS, (number + 1) * REUSE_BINS);
		const cells = [
			zoomButton(side, region, actions),
			KINDS[region.kind],
			size(region.pages * subject.pageBytes),
			exact(within(accesses, region)),
			...counts.map((count, i) =>
				count === undefined ? "–" : meter(exact(count), count / most, sides[i].colour),
			),
			region.pages < few ? "–" : patternOf(own, within(firsts, region), few),
			bestFor(side, number),
		];
		return [{ cells, faults: counts[0] ?? 0, pages: region.pages }];
	});
	rows.sort((a, b) => b.faults - a.faults || b.pages - a.pages);
	const headings = [
		"Region",
		"Kind",
		">Touched",
		">Accesses",
		...sides.map(({ name }) => `>Faults: ${name}`),
		"Pattern",
		"Best policy",
	];
	fill(
		"regions",
		table(
			headings,
			rows.map(({ cells }) => cells),
		),
	);
}
