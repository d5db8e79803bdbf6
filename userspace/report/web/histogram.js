// SPDX-License-Identifier: GPL-2.0
// Faults by address: over the whole address space, and in the zoomed part.
import { addressAxis, regionBands } from "./axes.js";
import { columns, groupsOf, pagesIn, regionsOf, total, within } from "./data.js";
import { element, fill, part, swatch } from "./dom.js";
import { address, brief, counted, size } from "./format.js";
import { draw, markBands, spotlight, steps } from "./plot.js";

const MAX_BARS = 160;

/**
 * @param {Side} side
 * @param {Span} span
 */
function barsOf(side, span) {
	const rows = columns(side.window, ...side.faults);
	const groups = groupsOf(span, MAX_BARS);
	return {
		span,
		edges: [...groups.map(({ begin }) => begin), span.end],
		heights: groups.map((group) => within(rows, group)),
		bytes:
			Math.max(...groups.map((group) => pagesIn(side.subject, group))) * side.subject.pageBytes,
	};
}

/**
 * One chart for each side, on one scale.
 * @param {string} id
 * @param {Side[]} sides
 * @param {(side: Side) => Span} spanOf
 * @param {(side: Side) => Partial<Figure>} extras
 */
function drawBars(id, sides, spanOf, extras) {
	const all = sides.map((side) => barsOf(side, spanOf(side)));
	const most = Math.max(...all.flatMap(({ heights }) => heights), 1);
	for (const [i, side] of sides.entries()) {
		const { span, edges, heights, bytes } = all[i];
		const more = extras(side);
		draw(`${id}-${i}`, {
			...more,
			x: addressAxis(side.subject, span, 3.5),
			y: {
				title: `Faults per ${size(bytes)}`,
				min: 0,
				max: 1.25 * most,
				whole: true,
				maxTicks: 5,
				format: brief,
			},
			datasets: [steps(side, edges, heights)],
			over: (plot) => {
				more.over?.(plot);
				markBands(plot, "x", regionBands(side.subject));
			},
		});
	}
}

/**
 * @param {Subject} subject
 * @param {Span} zoom
 */
function zoomName(subject, zoom) {
	if (zoom.end - zoom.begin === subject.rows.length) return "Not zoomed";
	const regions = regionsOf(subject);
	/**
	 * @param {Row} row
	 * @param {"first" | "last"} edge
	 */
	const place = (row, edge) =>
		(row.file ? `${regions[row.region].label} ` : "") + address(subject, row, edge);
	return `${place(subject.rows[zoom.begin], "first")} to ${place(subject.rows[zoom.end - 1], "last")}`;
}

/**
 * @param {Side} side
 * @param {number} i
 */
function showCounts({ subject, window, zoom, faults, name, colour }, i) {
	const accessRows = columns(window, subject.accesses);
	const faultRows = columns(window, ...faults);
	fill(
		`whole-${i}-name`,
		element("span", "name", swatch(colour), name),
		element(
			"span",
			"counts",
			`${counted(total(faultRows), "fault")} in ${counted(total(accessRows), "access")}`,
		),
	);
	fill(
		`detail-${i}-name`,
		element("span", "name", zoomName(subject, zoom)),
		element(
			"span",
			"counts",
			`${counted(within(faultRows, zoom), "fault")} in ${counted(within(accessRows, zoom), "access")}`,
		),
	);
}

/**
 * @param {Side[]} sides
 * @param {Actions} actions
 */
export function showHistograms(sides, actions) {
	part("whole-1-panel").hidden = sides.length < 2;
	part("detail-1-panel").hidden = sides.length < 2;
	sides.forEach(showCounts);
	drawBars(
		"whole",
		sides,
		({ subject }) => ({ begin: 0, end: subject.rows.length }),
		(side) => ({
			over: (plot) => spotlight(plot, side.zoom.begin, side.zoom.end),
			select: (from, to) => actions.setZoom(side, { begin: Math.floor(from), end: Math.ceil(to) }),
		}),
	);
	drawBars(
		"detail",
		sides,
		({ zoom }) => zoom,
		() => ({}),
	);
}
