// SPDX-License-Identifier: GPL-2.0
// Every chart goes through Chart.js from here, in the page's colours.
import { byId, themed } from "./dom.js";
import { size } from "./format.js";

const LABEL_HEIGHT = 16;
const MIN_DRAG_PIXELS = 4;

/**
 * @param {Axis} axis
 * @returns {import("chart.js").ScaleOptions<"linear">}
 */
function scaleOptions(axis) {
	/** @param {number} value */
	const isPower = (value) => /^1e/.test(value.toExponential());
	return {
		// The two kinds take the same options.
		type: /** @type {"linear"} */ (axis.logarithmic ? "logarithmic" : "linear"),
		min: axis.min,
		max: axis.max,
		title: { display: !axis.bare, text: axis.title, color: themed("muted") },
		grid: { color: themed("grid"), borderColor: themed("rule") },
		afterBuildTicks: (scale) => {
			const { step, min = 0, max = 0 } = axis;
			if (step)
				scale.ticks = Array.from(
					{ length: Math.floor(max / step) - Math.ceil(min / step) + 1 },
					(_, i) => ({ value: (Math.ceil(min / step) + i) * step }),
				);
			if (axis.logarithmic) scale.ticks = scale.ticks.filter(({ value }) => isPower(value));
		},
		ticks: {
			color: themed("muted"),
			display: !axis.bare,
			maxRotation: 0,
			autoSkipPadding: 12,
			includeBounds: false,
			maxTicksLimit: axis.maxTicks ?? 12,
			precision: axis.whole ? 0 : undefined,
			callback: (value) => axis.format(Number(value)),
		},
	};
}

/**
 * Calls `select` as the pointer is dragged. Sliders do the same by keyboard.
 * @param {HTMLCanvasElement} canvas
 * @param {NonNullable<Figure["select"]>} select
 */
function followDrags(canvas, select) {
	/** @param {number} pixel */
	const valueAt = (pixel) => Chart.getChart(canvas)?.scales.x.getValueForPixel(pixel) ?? 0;
	canvas.classList.add("selectable");
	canvas.onpointerdown = (down) => {
		const start = down.offsetX;
		canvas.setPointerCapture(down.pointerId);
		canvas.onpointermove = ({ offsetX }) => {
			if (Math.abs(offsetX - start) >= MIN_DRAG_PIXELS)
				select(valueAt(Math.min(start, offsetX)), valueAt(Math.max(start, offsetX)));
		};
	};
	canvas.onlostpointercapture = () => {
		canvas.onpointermove = null;
	};
}

/**
 * @param {Plot} plot
 * @param {Figure["under"]} paint
 */
function paintInside(plot, paint) {
	const { left, top, width, height } = plot.chartArea;
	plot.ctx.save();
	plot.ctx.beginPath();
	plot.ctx.rect(left, top, width, height);
	plot.ctx.clip();
	plot.ctx.font = `11px ${Chart.defaults.font.family}`;
	plot.ctx.textBaseline = "middle";
	paint?.(plot);
	plot.ctx.restore();
}

/**
 * @param {Figure} figure
 * @returns {import("chart.js").ChartOptions<"line">["plugins"]}
 */
function pluginOptions(figure) {
	return {
		legend: {
			display: figure.legend ?? false,
			align: "end",
			onClick: () => {},
			labels: {
				color: themed("text"),
				boxWidth: 22,
				boxHeight: 0,
				filter: (item) => Boolean(item.text),
			},
		},
		tooltip: {
			filter: (item) => Boolean(item.dataset.label),
			callbacks: {
				title: ([item]) => (item ? figure.x.format(item.parsed.x) : ""),
				label: (item) => `${item.dataset.label}: ${figure.y.format(item.parsed.y)}`,
			},
		},
	};
}

/**
 * Replaces what the canvas shows.
 * @param {string} id
 * @param {Figure} figure
 */
export function draw(id, figure) {
	const canvas = byId(id, HTMLCanvasElement);
	Chart.defaults.font.family = getComputedStyle(canvas).fontFamily;
	Chart.getChart(canvas)?.destroy();
	if (figure.select) followDrags(canvas, figure.select);
	new Chart(canvas, {
		type: "line",
		data: { datasets: figure.datasets },
		options: {
			animation: false,
			maintainAspectRatio: false,
			parsing: false,
			layout: { padding: { top: 10 } },
			elements: { point: { radius: 0 }, line: { borderWidth: 1.5 } },
			interaction: { mode: "nearest", intersect: false },
			scales: { x: scaleOptions(figure.x), y: scaleOptions(figure.y) },
			plugins: pluginOptions(figure),
			onHover: ({ x, y }, _, { scales }) =>
				figure.hover?.(
					scales.x.getValueForPixel(x ?? 0) ?? 0,
					scales.y.getValueForPixel(y ?? 0) ?? 0,
				),
		},
		plugins: [
			{
				id: "paint",
				beforeDatasetsDraw: (plot) => paintInside(plot, figure.under),
				afterDatasetsDraw: (plot) => paintInside(plot, figure.over),
			},
		],
	});
}

/**
 * @param {string} label
 * @param {string} colour
 * @param {Point[]} data
 * @param {Partial<Dataset>} style
 * @returns {Dataset}
 */
export function line(label, colour, data, style = {}) {
	return { label, data, borderColor: colour, backgroundColor: colour, ...style };
}

/**
 * Filled steps, each from one edge to the next.
 * @param {Side} side
 * @param {number[]} edges
 * @param {number[]} heights
 */
export function steps(side, edges, heights) {
	const data = edges.map((x, i) => ({ x, y: heights[i] ?? heights[i - 1] }));
	return line(side.name, side.colour, data, {
		stepped: "before",
		fill: "origin",
		backgroundColor: `${side.colour}38`,
	});
}

/**
 * The power of two that cuts a length into at most `count` parts.
 * @param {number} length
 * @param {number} count
 */
export function binaryStep(length, count) {
	return 2 ** Math.ceil(Math.log2(Math.max(length / count, 1)));
}

/**
 * @param {string} title
 * @param {number} most
 * @returns {Axis}
 */
export function memoryAxis(title, most) {
	return { title, min: 0, max: most, step: binaryStep(most, 10), format: size };
}

/**
 * Text on a patch of the background, moved so as to stay inside the plot.
 * @param {Plot} plot
 * @param {string} text
 * @param {Point} at its left middle
 * @param {number} room
 * @returns {number} its right edge
 */
export function caption({ ctx, chartArea }, text, at, room = 240) {
	let shown = text;
	for (let n = Math.min(text.length, 80); ctx.measureText(shown).width > room; n--) {
		if (n < 3) return at.x;
		shown = `${text.slice(0, n)}…`;
	}
	const width = ctx.measureText(shown).width + 6;
	const x = Math.min(at.x, chartArea.right - width);
	const half = LABEL_HEIGHT / 2;
	const y = Math.min(Math.max(at.y, chartArea.top + half), chartArea.bottom - half);
	ctx.fillStyle = `${themed("card")}d0`;
	ctx.fillRect(x, y - half + 1, width, LABEL_HEIGHT - 2);
	ctx.fillStyle = themed("text");
	ctx.fillText(shown, x + 3, y + 0.5);
	return x + width;
}

/**
 * A line across the plot, at a value of one axis.
 * @param {Plot} plot
 * @param {"x" | "y"} axis
 * @param {number} value
 * @param {string} colour
 * @param {number[]} dashes
 * @returns {number} its pixel
 */
export function rule({ ctx, chartArea, scales }, axis, value, colour, dashes = []) {
	const at = Math.round(scales[axis].getPixelForValue(value)) + 0.5;
	ctx.strokeStyle = colour;
	ctx.lineWidth = 1;
	ctx.setLineDash(dashes);
	ctx.beginPath();
	ctx.moveTo(axis === "x" ? at : chartArea.left, axis === "x" ? chartArea.top : at);
	ctx.lineTo(axis === "x" ? at : chartArea.right, axis === "x" ? chartArea.bottom : at);
	ctx.stroke();
	return at;
}

/**
 * Covers a stretch of the x axis.
 * @param {Plot} plot
 * @param {number} from
 * @param {number} to
 * @param {string} colour
 */
export function shade({ ctx, chartArea, scales }, from, to, colour) {
	const left = scales.x.getPixelForValue(from);
	const width = scales.x.getPixelForValue(to) - left;
	ctx.fillStyle = colour;
	ctx.fillRect(left, chartArea.top, width, chartArea.height);
}

/**
 * Dims all but a stretch of the x axis.
 * @param {Plot} plot
 * @param {number} from
 * @param {number} to
 */
export function spotlight(plot, from, to) {
	const { min, max } = plot.scales.x;
	shade(plot, min, from, `${themed("page")}b8`);
	shade(plot, to, max, `${themed("page")}b8`);
	if (from > min) rule(plot, "x", from, themed("text"));
	if (to < max) rule(plot, "x", to, themed("text"));
}

/**
 * Rules off stretches of an axis, and names those that have the room.
 * @param {Plot} plot
 * @param {"x" | "y"} axis
 * @param {{begin: number, end: number, label: string}[]} bands
 */
export function markBands(plot, axis, bands) {
	const scale = plot.scales[axis];
	for (const { begin, end, label } of bands) {
		if (end <= scale.min || begin >= scale.max) continue;
		const low = scale.getPixelForValue(Math.max(begin, scale.min));
		const high = scale.getPixelForValue(Math.min(end, scale.max));
		if (Math.abs(high - low) < LABEL_HEIGHT) continue;
		if (begin > scale.min) rule(plot, axis, begin, themed("muted"), [2, 3]);
		if (end < scale.max) rule(plot, axis, end, themed("muted"), [2, 3]);
		if (!label) continue;
		if (axis === "x") caption(plot, label, { x: low + 2, y: 0 }, high - low - 10);
		else caption(plot, label, { x: plot.chartArea.left + 2, y: high + 9 });
	}
}
