// SPDX-License-Identifier: GPL-2.0
// Address against time, as heat maps.
import { addressAxis, regionBands, timeAxis } from "./axes.js";
import {
	columns,
	groupsOf,
	pagesIn,
	profile,
	regionsOf,
	subjectName,
	timeAt,
	within,
} from "./data.js";
import { element, fill, part, themed } from "./dom.js";
import { address, brief, counted, moment } from "./format.js";
import { draw, markBands } from "./plot.js";

const MAX_BANDS = 128;
const PANELS = 4;

/**
 * Counts for each slice and band of rows, and the same for one page.
 * @param {Side} side
 * @param {Series[]} layers
 */
function heatOf({ subject, window, zoom }, layers) {
	const bands = groupsOf(zoom, MAX_BANDS);
	const pages = bands.map((band) => pagesIn(subject, band));
	const counts = [];
	for (let begin = window.begin; begin < window.end; begin++) {
		const rows = columns({ begin, end: begin + 1 }, ...layers);
		counts.push(bands.map((band) => within(rows, band)));
	}
	const densities = counts.flatMap((slice) => slice.map((count, i) => count / pages[i]));
	return { bands, counts, densities };
}

/**
 * The ends of a logarithmic scale, at least a decade apart.
 * @param {number[]} densities
 */
function heatRange(densities) {
	const high = densities.reduce((most, value) => Math.max(most, value), 0);
	const low = densities.reduce((least, value) => Math.min(least, value || least), high / 10);
	return { low, high };
}

/**
 * 256 colours as RGBA, through the three that style.css gives.
 * @param {string} ramp
 */
function palette(ramp) {
	const pen = new OffscreenCanvas(256, 1).getContext("2d");
	if (!pen) throw new Error("no canvas");
	const gradient = pen.createLinearGradient(0, 0, 256, 0);
	for (const stop of [0, 1, 2]) gradient.addColorStop(stop / 2, themed(`${ramp}-${stop}`));
	pen.fillStyle = gradient;
	pen.fillRect(0, 0, 256, 1);
	return pen.getImageData(0, 0, 256, 1).data;
}

/**
 * One pixel a cell, with low addresses at the bottom.
 * @param {ReturnType<typeof heatOf>} heat
 * @param {ReturnType<typeof heatRange>} range
 * @param {string} ramp
 */
function picture({ bands, counts, densities }, { low, high }, ramp) {
	const colours = palette(ramp);
	const image = new ImageData(counts.length, bands.length);
	for (const [cell, density] of densities.entries()) {
		if (!density) continue;
		const level = Math.round((255 * Math.log(density / low)) / Math.log(high / low));
		const [x, y] = [Math.floor(cell / bands.length), bands.length - 1 - (cell % bands.length)];
		image.data.set(colours.subarray(4 * level, 4 * level + 4), 4 * (y * image.width + x));
	}
	const canvas = new OffscreenCanvas(image.width, image.height);
	canvas.getContext("2d")?.putImageData(image, 0, 0);
	return canvas;
}

/**
 * @param {Side} side
 * @param {ReturnType<typeof heatOf>} heat
 * @param {string} noun
 * @returns {Figure["hover"]}
 */
function reader({ subject, window }, { bands, counts }, noun) {
	const regions = regionsOf(subject);
	return (time, row) => {
		const slice = Math.floor(time / subject.timeline.width);
		const at = bands.findIndex(({ begin, end }) => row >= begin && row < end);
		const count = counts[slice - window.begin]?.[at];
		if (count === undefined) return;
		const first = subject.rows[bands[at].begin];
		const region = regions[first.region];
		fill(
			"map-readout",
			`${counted(count, noun)} in ${counted(pagesIn(subject, bands[at]), "page")}`,
			` from ${address(subject, first, "first")}${region.named ? ` (${region.name})` : ""},`,
			` between ${moment(subject, timeAt(subject, slice))} and ${moment(subject, timeAt(subject, slice + 1))}.`,
		);
	};
}

/**
 * @param {number} number
 * @param {{side: Side, noun: string, name: string, heat: ReturnType<typeof heatOf>}} panel
 * @param {ReturnType<typeof heatRange>} range
 */
function showMap(number, { side, noun, name, heat }, range) {
	const { subject, window, zoom } = side;
	const { width } = subject.timeline;
	const image = picture(heat, range, noun);
	const top = zoom.begin + heat.bands.length * (heat.bands[0].end - zoom.begin);
	const scale = element(
		"span",
		"scale",
		brief(range.low),
		element("span", `ramp ${noun}`),
		`${brief(range.high)} per page`,
	);
	fill(
		`map-${number}-name`,
		element("span", "name", name),
		range.high ? scale : element("span", "scale", "none"),
	);
	draw(`map-${number}`, {
		x: timeAxis(subject, window),
		y: { ...addressAxis(subject, zoom, 7), bare: number > 0 && part("maps").dataset.count === "3" },
		datasets: [],
		hover: reader(side, heat, noun),
		under: ({ ctx, scales: { x, y } }) => {
			const [left, right] = [window.begin, window.end].map((slice) =>
				x.getPixelForValue(slice * width),
			);
			const upper = y.getPixelForValue(top);
			ctx.imageSmoothingEnabled = false;
			ctx.drawImage(image, left, upper, right - left, y.getPixelForValue(zoom.begin) - upper);
		},
		over: (plot) => markBands(plot, "y", regionBands(subject)),
	});
}

/** @param {Side[]} sides */
export function showMaps(sides) {
	const distinct = sides.filter((side, i) => !i || side.subject !== sides[0].subject);
	const accesses = distinct.map((side) => ({
		side,
		noun: "access",
		name: profile.subjects.length > 1 ? `Accesses: ${subjectName(side.subject)}` : "Accesses",
		heat: heatOf(side, [side.subject.accesses]),
	}));
	const faults = sides.map((side) => ({
		side,
		noun: "fault",
		name: `Faults: ${side.name}`,
		heat: heatOf(side, side.faults),
	}));
	const count = accesses.length + faults.length;
	part("maps").dataset.count = String(count);
	for (let i = 0; i < PANELS; i++) part(`map-${i}-panel`).hidden = i >= count;
	let number = 0;
	// Maps of one kind share a scale, so that their colours can be compared.
	for (const kind of [accesses, faults]) {
		const range = heatRange(kind.flatMap(({ heat }) => heat.densities));
		for (const panel of kind) showMap(number++, panel, range);
	}
	fill("map-readout");
}
