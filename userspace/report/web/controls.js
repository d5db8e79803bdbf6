// SPDX-License-Identifier: GPL-2.0
// The controls hold the page's state; this turns it into sides for the views.
import { phaseBands } from "./axes.js";
import { policyColour, wantsLogarithm } from "./curve.js";
import { allFaults, bestPolicy, profile, subjectName, timeAt } from "./data.js";
import { byId, element, part, themed } from "./dom.js";
import { address, moment, policyName } from "./format.js";

/** Everything that a side can show. */
export const choices = profile.subjects
	.filter((subject) => subject.rows.length)
	.flatMap((subject) =>
		[...subject.policies, ...(subject.disk.width ? [null] : [])].map((policy) => {
			const own = policy ? policyName(policy) : "measured";
			const name = profile.subjects.length > 1 ? `${subjectName(subject)}, ${own}` : own;
			return { subject, policy, name };
		}),
	);

const pickers = ["first", "second"].map((id) => byId(id, HTMLSelectElement));
const phasePicker = byId("phase", HTMLSelectElement);

/** Two sliders that bound a span of at least one. */
class SpanSliders {
	/**
	 * @param {string} beginId
	 * @param {string} endId
	 */
	constructor(beginId, endId) {
		this.begin = byId(beginId, HTMLInputElement);
		this.end = byId(endId, HTMLInputElement);
		this.count = 1;
		this.begin.oninput = () => this.set(this.get());
		this.end.oninput = () => {
			const { begin, end } = this.get();
			this.set({ begin: Math.min(begin, end - 1), end });
		};
	}

	/** @returns {Span} */
	get() {
		return { begin: this.begin.valueAsNumber, end: this.end.valueAsNumber };
	}

	/**
	 * The same share of something that has `count` steps.
	 * @param {number} count
	 */
	scaledTo(count) {
		const { begin, end } = this.get();
		return {
			begin: Math.floor((begin * count) / this.count),
			end: Math.ceil((end * count) / this.count),
		};
	}

	/**
	 * @param {Span} span
	 * @param {number} count the steps in which `span` is given
	 */
	set(span, count = this.count) {
		const begin = Math.min(
			Math.max(Math.floor((span.begin * this.count) / count), 0),
			this.count - 1,
		);
		this.begin.valueAsNumber = begin;
		this.end.valueAsNumber = Math.max(Math.ceil((span.end * this.count) / count), begin + 1);
	}

	reset(count = this.count) {
		this.count = count;
		this.begin.max = String(count);
		this.end.max = String(count);
		this.set({ begin: 0, end: count });
	}

	/**
	 * @param {string} begin
	 * @param {string} end
	 */
	describe(begin, end) {
		for (const [slider, text] of new Map([
			[this.begin, begin],
			[this.end, end],
		])) {
			slider.setAttribute("aria-valuetext", text);
			part(`${slider.id}-value`).textContent = text;
		}
	}
}

export const timeSliders = new SpanSliders("begin", "end");
export const zoomSliders = new SpanSliders("zoom-from", "zoom-to");

/** @returns {Side[]} */
export function readSides() {
	const firsts = byId("firsts", HTMLInputElement).checked;
	const chosen = pickers.flatMap(({ value }) => (value ? [choices[Number(value)]] : []));
	const colours = chosen.map(({ subject, policy }) =>
		policy ? policyColour(subject, policy) : themed("measured"),
	);
	if (colours[0] === colours[1]) colours[1] = themed("twin");
	return chosen.map(({ subject, policy, name }, i) => {
		const layers = policy ? [policy.faults, subject.firstTouches] : [subject.disk, subject.minor];
		return {
			subject,
			policy,
			name,
			colour: colours[i],
			faults: layers.slice(0, firsts ? 2 : 1),
			window: timeSliders.scaledTo(subject.timeline.slices),
			zoom: zoomSliders.scaledTo(subject.rows.length),
		};
	});
}

/** @param {Side} side */
export function describeSliders({ subject, window, zoom }) {
	timeSliders.describe(
		moment(subject, timeAt(subject, window.begin)),
		moment(subject, timeAt(subject, window.end)),
	);
	zoomSliders.describe(
		address(subject, subject.rows[zoom.begin], "first"),
		address(subject, subject.rows[zoom.end - 1], "last"),
	);
	const span = `${window.begin} ${window.end}`;
	if (phasePicker.value !== span) phasePicker.value = span;
	if (phasePicker.selectedIndex < 0) phasePicker.value = "";
}

/**
 * @param {string} text
 * @param {string} value
 */
function option(text, value) {
	const made = element("option", "", text);
	made.value = value;
	return made;
}

/** @param {Subject} subject */
function offerPhases(subject) {
	const { width, slices } = subject.timeline;
	const phases = phaseBands(subject).map(({ begin, end, label }) => {
		const first = Math.min(Math.round(begin / width), slices - 1);
		const last = end >= subject.timeline.length ? slices : Math.round(end / width);
		return option(`${label} (${moment(subject, begin)})`, `${first} ${Math.max(last, first + 1)}`);
	});
	const custom = option("as set", "");
	custom.hidden = true;
	phasePicker.replaceChildren(option("all", `0 ${slices}`), ...phases, custom);
	part("phase-label").hidden = !phases.length;
}

/** Another subject if there is one; else the policy that does best. */
function firstRival() {
	const [{ subject }] = choices;
	const rival =
		choices.find(
			(choice) =>
				choice.subject.trace !== subject.trace && choice.subject.cgroup === subject.cgroup,
		) ?? choices.find((choice) => choice.subject !== subject);
	if (rival) return choices.indexOf(rival);
	const best = bestPolicy(subject, (policy) => allFaults(subject, policy));
	return choices.findIndex(({ policy }) =>
		best.saved ? policy === best.policy : policy?.clairvoyant,
	);
}

/** @param {() => void} changed */
export function connectControls(changed) {
	let { subject } = choices[0];
	const follow = () => {
		const previous = subject;
		subject = choices[Number(pickers[0].value)].subject;
		if (subject.trace !== previous.trace) timeSliders.reset(subject.timeline.slices);
		if (subject !== previous) zoomSliders.reset(subject.rows.length);
		offerPhases(subject);
	};
	for (const picker of pickers)
		picker.append(...choices.map(({ name }, i) => option(name, String(i))));
	byId("logarithmic", HTMLInputElement).checked = wantsLogarithm(subject);
	pickers[1].value = String(firstRival());
	timeSliders.reset(subject.timeline.slices);
	zoomSliders.reset(subject.rows.length);
	follow();

	pickers[0].oninput = follow;
	phasePicker.oninput = () => {
		const [begin, end] = phasePicker.value.split(" ").map(Number);
		timeSliders.set({ begin, end });
	};
	part("reset").onclick = () => {
		timeSliders.reset();
		zoomSliders.reset();
		changed();
	};
	part("views").addEventListener("input", ({ target }) => {
		// The curve's legend redraws by itself.
		if (!(target instanceof Node && part("policies").contains(target))) changed();
	});
}
