// SPDX-License-Identifier: GPL-2.0
// Faults over time, and the memory and limits of a recording's cgroups.
import { phaseBands, timeAxis } from "./axes.js";
import { allTime, columns, profile, timeAt, total } from "./data.js";
import { element, fill, part, swatch, table, themed } from "./dom.js";
import { brief, exact, size } from "./format.js";
import { draw, line, markBands, memoryAxis, spotlight, steps } from "./plot.js";

/**
 * What charts over the whole time have in common.
 * @param {Side} side
 * @param {Actions} actions
 * @returns {Pick<Figure, "x" | "over" | "select">}
 */
function overTime(side, actions) {
	const { subject, window } = side;
	const { width } = subject.timeline;
	return {
		x: timeAxis(subject, allTime(subject)),
		over: (plot) => {
			spotlight(plot, timeAt(subject, window.begin), timeAt(subject, window.end));
			markBands(plot, "x", phaseBands(subject));
		},
		select: (from, to) =>
			actions.setWindow(side, { begin: Math.floor(from / width), end: Math.ceil(to / width) }),
	};
}

/**
 * Per second, or per thousand references. The last slice may be a sliver,
 * whose rate would be noise, so it goes with the one before.
 * @param {Side} side
 */
function faultRates({ subject, faults }) {
	const { slices, timed } = subject.timeline;
	const begins = Array.from({ length: Math.max(slices - 1, 1) }, (_, i) => i);
	const edges = [...begins, slices].map((slice) => timeAt(subject, slice));
	const rates = begins.map((begin) => {
		const count = total(columns({ begin, end: begins[begin + 1] ?? slices }, ...faults));
		return ((timed ? 1e9 : 1e3) * count) / (edges[begin + 1] - edges[begin] || 1);
	});
	return { edges, rates };
}

/**
 * @param {Side[]} sides
 * @param {Actions} actions
 */
function showFaultRates(sides, actions) {
	const together = sides.every(({ subject }) => subject.trace === sides[0].subject.trace);
	const groups = together ? [sides] : sides.map((side) => [side]);
	part("rates-1-panel").hidden = together;
	for (const [i, group] of groups.entries()) {
		const { timed } = group[0].subject.timeline;
		const found = group.map(faultRates);
		const most = Math.max(...found.flatMap(({ rates }) => rates), 1e-3);
		draw(`rates-${i}`, {
			...overTime(group[0], actions),
			y: {
				title: timed ? "Faults per second" : "Faults per 1,000 references",
				min: 0,
				max: 1.2 * most,
				maxTicks: 6,
				format: brief,
			},
			datasets: group.map((side, j) => steps(side, found[j].edges, found[j].rates)),
			legend: true,
		});
	}
}

/**
 * @param {Subject} subject
 * @param {string} colour
 * @param {number} top a limit above this would flatten everything else
 */
function usageLines({ usage, cgroup, command }, colour, top) {
	const name = command ? "In use" : cgroup;
	const used = usage.map(({ time, bytes }) => ({ x: time, y: bytes }));
	const limits = usage.map(({ time, limit }) => ({
		x: time,
		y: limit === null || limit > top ? Number.NaN : limit,
	}));
	return [
		line(name, colour, used, { borderWidth: 2 }),
		line(`${name}: limit`, colour, limits, { borderDash: [5, 4], stepped: "before" }),
	];
}

/**
 * From the last sample before the window to the last one in it.
 * @param {Subject} subject
 * @param {Span} window
 */
function usageCells(subject, window) {
	/** @param {number} slice */
	const sampleAt = (slice) =>
		Math.max(subject.usage.filter(({ time }) => time <= timeAt(subject, slice)).length - 1, 0);
	const samples = subject.usage.slice(sampleAt(window.begin), sampleAt(window.end) + 1);
	const last = samples[samples.length - 1];
	return [
		size(Math.max(...samples.map(({ bytes }) => bytes))),
		last.limit === null ? "none" : size(last.limit),
		exact(last.refaults - samples[0].refaults),
	];
}

/**
 * @param {Side} side
 * @param {Actions} actions
 */
function showCgroups(side, actions) {
	const cgroups = profile.subjects.filter(
		({ trace, usage }) => trace === side.subject.trace && usage.length,
	);
	part("usage-panel").hidden = !cgroups.length;
	if (!cgroups.length) return;
	const samples = cgroups.flatMap(({ usage }) => usage);
	const top = 4 * Math.max(...samples.map(({ bytes }) => bytes));
	const most = Math.max(
		...samples.map(({ bytes, limit }) =>
			limit !== null && limit <= top ? Math.max(limit, bytes) : bytes,
		),
	);
	const colours = cgroups.map((_, i) => themed(`series-${i % 7}`));
	draw("usage", {
		...overTime(side, actions),
		y: memoryAxis("Memory; limits dashed", 1.2 * most),
		datasets: cgroups.flatMap((subject, i) => usageLines(subject, colours[i], top)),
	});
	fill(
		"cgroups",
		table(
			["Cgroup", ">Peak", ">Limit", ">Pages read back"],
			cgroups.map((subject, i) => [
				element("span", "name", swatch(colours[i]), subject.cgroup),
				...usageCells(subject, side.window),
			]),
		),
	);
}

/**
 * @param {Side[]} sides
 * @param {Actions} actions
 */
export function showTimeline(sides, actions) {
	showFaultRates(sides, actions);
	showCgroups(sides[0], actions);
}
