// SPDX-License-Identifier: GPL-2.0
// The miss ratio curve, and the table of policies that is its legend.
import {
	allTime,
	columns,
	lruCurve,
	memoryFor,
	profile,
	recordedLimit,
	subjectName,
	timeAt,
	total,
} from "./data.js";
import { byId, element, fill, part, swatch, table, themed } from "./dom.js";
import { brief, exact, percent, policyName, rounded, size } from "./format.js";
import { caption, draw, line, memoryAxis, rule, shade } from "./plot.js";

/** A knee lies this far below its chord, in heights of the curve. */
const KNEE_DEPTH = 0.08;
/** On a logarithmic scale, knees are looked for within so many decades. */
const KNEE_DECADES = 5;
/** Of two knees closer than this share of the plot, the later one counts. */
const KNEE_SPACING = 0.1;
/** The plot goes on beyond the curve's end, to show that it has ended. */
const MARGIN = 1.12;

/** @type {Set<string>} */
const hiddenPolicies = new Set();

/**
 * @param {Subject} subject
 * @param {Policy} policy
 */
export function policyColour(subject, policy) {
	return themed(policy.clairvoyant ? "optimal" : `series-${subject.policies.indexOf(policy) % 7}`);
}

/**
 * The point furthest below the chord, then the same on either side of it.
 * @param {Point[]} points
 * @param {number} depth
 * @param {number} levels
 * @returns {Point[]}
 */
function kneesOf(points, depth, levels = 2) {
	if (!levels || points.length < 3) return [];
	const [first, last] = [points[0], points[points.length - 1]];
	const slope = (last.y - first.y) / (last.x - first.x);
	const below = points.map(({ x, y }) => first.y + slope * (x - first.x) - y);
	const at = below.indexOf(Math.max(...below));
	if (!(below[at] > depth)) return [];
	return [
		...kneesOf(points.slice(0, at + 1), depth, levels - 1),
		points[at],
		...kneesOf(points.slice(at), depth, levels - 1),
	];
}

/**
 * The knees above the floor, as the chosen scale shows them.
 * @param {Point[]} points
 * @param {number} floor
 * @param {number} right
 */
function visibleKnees(points, floor, right) {
	const logarithmic = byId("logarithmic", HTMLInputElement).checked;
	const least = points[0].y / 10 ** KNEE_DECADES;
	const shown = points.map(({ x, y }) => ({ x, y: logarithmic ? Math.log1p(y / least) : y }));
	return kneesOf(shown, KNEE_DEPTH * shown[0].y)
		.map((knee) => points[shown.indexOf(knee)])
		.filter(({ x }, i, all) => x >= floor && !(all[i + 1]?.x - x < KNEE_SPACING * right));
}

/**
 * One standard deviation, as in the module's mrc file.
 * @param {Subject} subject
 * @param {number} misses
 */
function samplingError({ accesses: { scale }, footprint }, misses) {
	const variance = 1 / Math.max(misses / scale, 1) + scale / footprint;
	return misses * Math.sqrt(variance * (1 - 1 / scale));
}

/**
 * A side's curves within its window, in the chosen unit.
 * @param {Side} side
 * @param {number} right where the plot ends
 */
function curvesOf({ subject, window }, right) {
	const { misses, references } = lruCurve(window, subject.anon, subject.file);
	const seconds = (timeAt(subject, window.end) - timeAt(subject, window.begin)) / 1e9;
	const unit = byId("unit", HTMLSelectElement).value;
	const per = { ratio: references / 100, rate: seconds }[unit] ?? 1;
	/**
	 * @param {ArrayLike<number>} counts
	 * @returns {Point[]}
	 */
	const points = (counts, frames = subject.sizes) =>
		frames.map((at, i) => ({ x: memoryFor(subject, at), y: per ? counts[i] / per : 0 }));
	/** @param {number[]} counts */
	const whole = (counts) => [...points(counts), { x: right, y: 0 }];
	/** @param {Policy} policy */
	const simulated = (policy) => {
		const counts = [
			misses[0],
			total(columns(window, policy.faults)),
			...columns(window, policy.sweep),
		];
		return points(counts, [0, subject.simulated.frames, ...subject.sweepFrames]).sort(
			(a, b) => a.x - b.x,
		);
	};
	return { misses, references, whole, simulated };
}

/**
 * @param {Side} side
 * @param {ReturnType<typeof curvesOf>} curves
 */
function lruLines({ subject, window }, { misses, whole }) {
	const colour = themed("series-0");
	const [anon, file] = [subject.anon, subject.file].map((kind) => lruCurve(window, kind).misses);
	const lines = [line("LRU", colour, whole(misses), { borderWidth: 3 })];
	if (anon[0] && file[0])
		lines.push(
			line("LRU, anonymous", colour, whole(anon), { borderDash: [7, 3] }),
			line("LRU, file", colour, whole(file), { borderDash: [2, 3] }),
		);
	if (subject.accesses.scale > 1) {
		/** @param {number} sign */
		const edge = (sign) =>
			whole(misses.map((count) => Math.max(count + sign * samplingError(subject, count), 0)));
		const band = { borderWidth: 0, backgroundColor: `${colour}30` };
		lines.push(
			line("", colour, edge(-1), band),
			line("", colour, edge(1), { ...band, fill: "-1" }),
		);
	}
	return lines;
}

/**
 * @param {Subject} subject
 * @param {ReturnType<typeof curvesOf>} curves
 */
function policyLines(subject, curves) {
	return subject.policies
		.slice(1)
		.filter((policy) => !hiddenPolicies.has(policy.name))
		.map((policy) =>
			line(policyName(policy), policyColour(subject, policy), curves.simulated(policy), {
				pointRadius: 1.5,
				borderDash: policy.clairvoyant ? [4, 3] : [],
			}),
		);
}

/**
 * @param {Plot} plot
 * @param {Subject} subject
 * @param {Point[]} knees
 */
function markCurve(plot, subject, knees) {
	const { ctx, scales, chartArea } = plot;
	const limit = recordedLimit(subject);
	/**
	 * @param {string} name
	 * @param {number} bytes
	 * @param {number} y
	 * @param {number[]} dashes
	 */
	const mark = (name, bytes, y, dashes) => {
		const beyond = bytes > scales.x.max ? " →" : "";
		const x = rule(plot, "x", bytes, themed("text"), dashes) + 3;
		caption(plot, `${name} ${size(bytes)}${beyond}`, { x, y: chartArea.top + y });
	};
	if (limit !== null) mark("limit", limit, 8, []);
	if (subject.limitSource !== "recorded")
		mark(
			"simulated",
			memoryFor(subject, subject.simulated.frames),
			limit === null ? 8 : 24,
			[4, 4],
		);
	if (subject.floorBytes)
		caption(plot, `floor ${size(subject.floorBytes + subject.uncoveredBytes)}`, {
			x: chartArea.left + 3,
			y: chartArea.bottom - 12,
		});
	for (const knee of knees) {
		const x = scales.x.getPixelForValue(knee.x);
		const y = scales.y.getPixelForValue(Math.max(knee.y, scales.y.min));
		ctx.setLineDash([]);
		ctx.strokeStyle = themed("text");
		ctx.lineWidth = 1.5;
		ctx.beginPath();
		ctx.arc(x, y, 5, 0, 2 * Math.PI);
		ctx.stroke();
		caption(plot, `knee ${size(knee.x)}`, { x: x + 6, y: y - 14 });
	}
}

/**
 * @param {Dataset[]} datasets
 * @returns {Axis}
 */
function missAxis(datasets) {
	const unit = byId("unit", HTMLSelectElement);
	const logarithmic = byId("logarithmic", HTMLInputElement).checked;
	const heights = datasets
		.flatMap(({ data }) => /** @type {Point[]} */ (data))
		.map(({ y }) => y)
		.filter((y) => y > 0);
	const least = 10 ** Math.floor(Math.log10(Math.min(1, ...heights)));
	return {
		title: unit.selectedOptions[0].text,
		logarithmic,
		min: logarithmic ? least : 0,
		max: logarithmic ? undefined : 1.08 * Math.max(...heights, least),
		format: (value) => (unit.value === "ratio" ? `${rounded(value)}%` : brief(value)),
	};
}

/**
 * @param {Subject} subject
 * @param {Policy} policy
 * @param {() => void} redraw
 */
function policyToggle(subject, policy, redraw) {
	const box = element("input", "");
	box.type = "checkbox";
	box.id = `policy-${subject.policies.indexOf(policy)}`;
	box.checked = !hiddenPolicies.has(policy.name);
	box.disabled = policy === subject.policies[0];
	box.onchange = () => {
		if (!hiddenPolicies.delete(policy.name)) hiddenPolicies.add(policy.name);
		redraw();
	};
	return element("label", "", box, swatch(policyColour(subject, policy)), policyName(policy));
}

/**
 * @param {Side} side
 * @param {() => void} redraw
 */
function showPolicies({ subject, window }, redraw) {
	const faults = subject.policies.map((policy) => total(columns(window, policy.faults)));
	/** @param {number} count */
	const change = (count) =>
		faults[0] && count !== faults[0]
			? (count < faults[0] ? "−" : "+") + percent(Math.abs(count / faults[0] - 1))
			: "–";
	const rows = subject.policies.map((policy, i) => [
		policyToggle(subject, policy, redraw),
		exact(faults[i]),
		change(faults[i]),
	]);
	const { scale } = subject.policies[0].faults;
	fill("simulated", size(memoryFor(subject, subject.simulated.frames)));
	fill("policies", table(["Policy", ">Faults", ">vs. LRU"], rows));
	fill("policy-rate", scale > 1 ? `Estimated from one page in ${exact(scale)}.` : "");
}

/**
 * @param {Side} side
 * @param {ReturnType<typeof curvesOf>} curves
 * @param {Point[]} knees
 */
function showCurveKey({ subject, window }, { misses, references }, knees) {
	const [anon, file] = [subject.anon, subject.file].map((kind) => lruCurve(window, kind).misses);
	const key = [
		knees.length && `Knees: ${knees.map(({ x }) => size(x)).join(", ")}.`,
		subject.observed && anon[0] && !file[0] && "All of it is anonymous memory.",
		file[0] && !anon[0] && "All of it is file pages.",
		anon[0] &&
			file[0] &&
			"Of LRU's faults, the dashed line has those on anonymous pages, the dotted one those on files.",
		subject.accesses.scale > 1 && "The band is the sampling error, ±1 standard deviation.",
		subject.floorBytes && "In the grey below the floor, counts are only a lower bound.",
	];
	fill("curve-key", key.filter(Boolean).join(" "));
	fill(
		"curve-numbers",
		table(
			[">Memory", ">Frames", ">Faults", ">Anonymous", ">File", ">Miss ratio"],
			subject.sizes.map((frames, i) => [
				size(memoryFor(subject, frames)),
				...[frames, misses[i], anon[i], file[i]].map(exact),
				`${rounded((100 * misses[i]) / (references || 1))}%`,
			]),
		),
	);
}

/**
 * A few hot pages may put all that matters into the lowest pixel.
 * @param {Subject} subject
 */
export function wantsLogarithm(subject) {
	const [most] = lruCurve(allTime(subject), subject.anon, subject.file).misses;
	return subject.simulated.misses > 0 && subject.simulated.misses < most / 200;
}

/**
 * Where the curve ends, or the simulated size if that is not far beyond.
 * @param {Subject} subject
 */
function endOf(subject) {
	const fits = Math.max(...subject.sizes, 1);
	return memoryFor(subject, Math.min(Math.max(fits, subject.simulated.frames), 2 * fits));
}

/** @param {Side[]} sides */
export function showCurve(sides) {
	const [side] = sides;
	const { subject } = side;
	const other = sides.find((each) => each.subject !== subject);
	const timed = sides.every((each) => each.subject.timeline.timed);
	const unit = byId("unit", HTMLSelectElement);
	byId("unit-rate", HTMLOptionElement).disabled = !timed;
	if (!timed && unit.value === "rate") unit.value = "ratio";

	const ends = sides.map((each) => endOf(each.subject));
	const right = MARGIN * Math.max(...ends);
	const curves = curvesOf(side, right);
	const datasets = [...lruLines(side, curves), ...policyLines(subject, curves)];
	if (other) {
		const theirs = curvesOf(other, right);
		datasets.push(
			line(`LRU, ${subjectName(other.subject)}`, themed("text"), theirs.whole(theirs.misses), {
				borderWidth: 2,
			}),
		);
	}
	const floor = subject.floorBytes + subject.uncoveredBytes;
	const knees = visibleKnees(curves.whole(curves.misses), floor, right);
	draw("curve", {
		x: memoryAxis("Memory", right),
		y: missAxis(datasets),
		datasets,
		under: (plot) => shade(plot, 0, subject.floorBytes && floor, `${themed("muted")}28`),
		over: (plot) => markCurve(plot, subject, knees),
	});
	fill("curve-subject", profile.subjects.length > 1 ? `of ${subjectName(subject)}` : "");
	part("curve-other").hidden = !other;
	if (other) fill("curve-other", swatch(themed("text")), `LRU for ${subjectName(other.subject)}`);
	showPolicies(side, () => showCurve(sides));
	showCurveKey(side, curves, knees);
}
