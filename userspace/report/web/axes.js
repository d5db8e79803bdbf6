// SPDX-License-Identifier: GPL-2.0
// The axes of time and of addresses, which several views share.
import { regionsOf, timeAt } from "./data.js";
import { address, brief } from "./format.js";
import { binaryStep } from "./plot.js";

/**
 * @param {Subject} subject
 * @param {Span} window
 * @returns {Axis}
 */
export function timeAxis(subject, window) {
	const { timed } = subject.timeline;
	const min = timeAt(subject, window.begin);
	const max = Math.max(timeAt(subject, window.end), min + 1);
	// Three digits would make the ticks of a narrow window all alike.
	const narrow = max > 20 * (max - min);
	return {
		title: timed ? "Time (s)" : "Time (references)",
		min,
		max,
		whole: true,
		format: (time) => {
			if (timed) return String(Number((time / 1e9).toPrecision(6)));
			return narrow ? time.toLocaleString("en") : brief(time);
		},
	};
}

/**
 * @param {Subject} subject
 * @param {Span} span
 * @param {number} ticks about the most that have room
 * @returns {Axis}
 */
export function addressAxis(subject, span, ticks) {
	const { rows } = subject;
	const files = rows.slice(span.begin, span.end).some((row) => row.file);
	return {
		title: files ? "Address, or +offset in a file" : "Address",
		min: span.begin,
		max: span.end,
		step: binaryStep(span.end - span.begin, ticks),
		format: (value) =>
			value < span.end
				? address(subject, rows[Math.floor(value)], "first")
				: address(subject, rows[span.end - 1], "last"),
	};
}

/**
 * The axis itself tells the addresses of regions without names.
 * @param {Subject} subject
 */
export function regionBands(subject) {
	return regionsOf(subject).map((region) => ({
		...region,
		label: region.named ? region.label : "",
	}));
}

/** @param {Subject} subject */
export function phaseBands({ phases, timeline, morePhases }) {
	return phases.slice(0, morePhases ? -1 : undefined).map((phase, i) => ({
		begin: phase.time,
		end: phases[i + 1]?.time ?? timeline.length,
		label: phase.name,
	}));
}
