// SPDX-License-Identifier: GPL-2.0
// The answer in words, for the whole of each trace.
import {
	allFaults,
	allTime,
	bestPolicy,
	lruCurve,
	memoryFor,
	profile,
	recordedLimit,
	subjectName,
} from "./data.js";
import { element, fill, table } from "./dom.js";
import { counted, duration, exact, percent, policyName, rounded, size } from "./format.js";

/** With fewer sampled reuses, the error exceeds a tenth. */
const FEW_SAMPLES = 100;
const FEW_FRAMES = 32;
const NEED_SLOWDOWN = 0.05;

/** @param {Subject} subject */
function needOf({ needs }) {
	return needs.find(({ slowdown }) => slowdown === NEED_SLOWDOWN) ?? needs[0];
}

/**
 * Up to whole pages, and at least one.
 * @param {Subject} subject
 * @param {number} bytes
 */
function inPages({ pageBytes }, bytes) {
	return Math.max(Math.ceil(bytes / pageBytes), 1) * pageBytes;
}

/** @param {Subject} subject */
export function neededBytes(subject) {
	return inPages(subject, needOf(subject).bytes);
}

/** @param {number} slowdown */
function longer(slowdown) {
	return slowdown < 1
		? `${percent(slowdown)} longer`
		: `${rounded(Number((1 + slowdown).toPrecision(2)))} times as long`;
}

/**
 * @param {Subject} subject
 * @param {Loss} loss
 */
function belowFloor(subject, loss) {
	return loss.frames * subject.pageBytes < subject.floorBytes;
}

/** @param {string} text */
function strong(text) {
	return element("strong", "", text);
}

/** @param {string} word */
function shellWord(word) {
	return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** @param {Subject} subject */
function needSentence(subject) {
	const touched = size(subject.footprint * subject.pageBytes);
	const limit = recordedLimit(subject);
	const spare = limit === null ? 0 : limit - neededBytes(subject);
	return element(
		"p",
		"",
		`That keeps it within ${percent(needOf(subject).slowdown)} of its full speed. `,
		`It touches ${touched}.`,
		limit !== null && spare > 0
			? ` Its limit of ${size(limit)} leaves ${size(spare)} to spare.`
			: "",
	);
}

/** @param {Subject} subject */
function lossSentence(subject) {
	const loss = subject.simulated;
	const memory = size(memoryFor(subject, loss.frames));
	const recorded = subject.limitSource === "recorded";
	const opening = recorded
		? `At its limit of ${size(recordedLimit(subject) ?? 0)} it should take `
		: `With ${memory} it would take `;
	if (!loss.misses) return element("p", "", opening, strong("no faults"), ".");
	const readBack = (subject.usage.at(-1)?.refaults ?? 0) - subject.usage[0]?.refaults;
	const bound = belowFloor(subject, loss) ? "at least " : "";
	return element(
		"p",
		"",
		opening + bound,
		strong(counted(loss.misses, "fault")),
		` and run ${bound || "about "}`,
		strong(longer(loss.slowdown)),
		".",
		recorded && readBack ? ` The kernel in fact read back ${counted(readBack, "page")}.` : "",
	);
}

/** @param {Subject} subject */
function policySentences(subject) {
	/** @param {Policy} policy */
	const faultsOf = (policy) => allFaults(subject, policy);
	const [lru] = subject.policies;
	if (!subject.simulated.misses || !faultsOf(lru)) return [];
	const best = bestPolicy(subject, faultsOf);
	const least = Math.min(...subject.policies.map(faultsOf));
	const bound = percent(1 - least / faultsOf(lru));
	if (best.policy === lru)
		return [
			element(
				"p",
				"",
				strong("No other policy would help much"),
				`: none that was tried avoids a tenth of the faults. Knowing the future, OPT avoids ${bound}.`,
			),
		];
	const cgroup = subject.cgroup && !subject.command ? shellWord(subject.cgroup) : "CGROUP";
	return [
		element(
			"p",
			"",
			"The policy ",
			strong(`${policyName(best.policy)} would avoid ${percent(best.saved)}`),
			` of the faults; knowing the future, OPT avoids ${bound}.`,
		),
		element("code", "", `pathmm pager --policy ${shellWord(best.policy.name)} ${cgroup}`),
	];
}

/** @param {Subject} subject */
function lossTable(subject) {
	const needs = subject.needs.map(({ slowdown, bytes, atFloor }) => ({
		bytes: inPages(subject, bytes),
		prefix: atFloor ? "≤ " : "",
		effect: slowdown ? `within ${percent(slowdown)}` : "no faults",
	}));
	const losses = subject.losses.map((loss) => ({
		bytes: memoryFor(subject, loss.frames),
		prefix: "",
		effect: (belowFloor(subject, loss) ? "≥ " : "") + longer(loss.slowdown),
	}));
	const rows = [...needs, ...losses]
		.sort((a, b) => b.bytes - a.bytes)
		.filter((row, i, all) => !i || size(row.bytes) !== size(all[i - 1].bytes));
	return table(
		[">Memory", "Run time"],
		rows.map((row) => [row.prefix + size(row.bytes), row.effect]),
	);
}

/** @param {Subject} subject */
function assumptions(subject) {
	const cost =
		subject.anonNs === subject.fileNs
			? duration(subject.fileNs)
			: `${duration(subject.anonNs)} from swap and ${duration(subject.fileNs)} from a file`;
	const work = {
		given: "given",
		measured: "its recorded CPU time",
		assumed: "assumed: 100 ns a reference",
	}[subject.workSource];
	const kernel = subject.uncoveredBytes
		? ` Sizes include ${size(subject.uncoveredBytes)} of kernel and locked memory.`
		: "";
	return `A fault costs ${cost} (${subject.costSource}); the work itself takes ${duration(subject.workNs)} (${work}). First touches are not counted.${kernel}`;
}

/**
 * Reasons to doubt the answer.
 * @param {Subject} subject
 */
function doubts(subject) {
	const { scale } = subject.policies[0].faults;
	/** @type {[unknown, string][]} */
	const notes = [
		[
			subject.simulated.misses && [subject.costSource, subject.workSource].includes("assumed"),
			"The slowdowns rest on assumed times; --miss-cost and --run-time give the real ones.",
		],
		[subject.cutShort, "The recording was cut short; it is read up to the cut."],
		[
			subject.lostRecords,
			`The recorder lost ${counted(subject.lostRecords, "record")}, so the counts are too low.`,
		],
		[
			subject.lostFaults,
			`The recorder lost ${counted(subject.lostFaults, "fault")}, so the measured faults are too few.`,
		],
		[
			subject.unseenBytes,
			`The use of ${size(subject.unseenBytes)} (KVM, hugetlbfs, DMA) is unseen; it is not cold.`,
		],
		[
			!subject.canSwap,
			"There was no swap, so the need covers all anonymous memory and shmem. Smaller sizes suppose swap.",
		],
		[
			subject.workSource === "measured" && subject.limitSource === "recorded",
			"It was short of memory while recorded. Its CPU time includes that paging, so the slowdowns are too low.",
		],
		[
			scale > 1 && subject.simulated.frames < FEW_FRAMES * scale,
			`Policies were simulated on one page in ${exact(scale)}, which is rough at this size.`,
		],
		[
			subject.changedPrograms,
			`Symbols are left out for ${counted(subject.changedPrograms, "file")} that may have changed since the recording; --root / trusts them.`,
		],
	];
	return notes.filter(([applies]) => applies).map(([, text]) => element("p", "doubt", text));
}

/**
 * The heading and the text where there is no curve to go by.
 * @param {Subject} subject
 */
function withoutCurve(subject) {
	const [reuses] = lruCurve(allTime(subject), subject.anon, subject.file).misses;
	const touched = size(subject.footprint * subject.pageBytes);
	if (!subject.references)
		return ["No references", "The trace holds no page references, so there is nothing to size."];
	const { scale } = subject.accesses;
	if ((subject.observed || scale > 1) && reuses < FEW_SAMPLES * scale)
		return [
			"Too little reuse for an answer",
			`It was seen to touch ${touched}. It was idle, or too small or too brief for the sample.`,
		];
	if (!reuses)
		return [
			"No page is used twice",
			`It touches ${touched}, once. Neither more memory nor another policy would save a fault.`,
		];
	return null;
}

/** @param {Subject} subject */
function verdict(subject) {
	const instead = withoutCurve(subject);
	if (instead)
		return [element("div", "verdict", element("h2", "", instead[0]), element("p", "", instead[1]))];
	const atMost = needOf(subject).atFloor ? "at most " : "";
	return [
		element(
			"div",
			"verdict",
			element("h2", "", `Needs ${atMost}${size(neededBytes(subject))}`),
			needSentence(subject),
			lossSentence(subject),
			...policySentences(subject),
		),
		lossTable(subject),
		element("p", "fine", assumptions(subject)),
	];
}

/** @param {Subject} subject */
function facts(subject) {
	const { scale } = subject.accesses;
	const recorded = new Date(subject.recordedMs).toISOString();
	return [
		subject.path !== "-" && subject.path !== subjectName(subject) && subject.path,
		subject.timeline.timed && duration(subject.timeline.length),
		counted(subject.references, subject.observed ? "observed reference" : "reference"),
		scale > 1 && `one page in ${exact(scale)} sampled`,
		subject.kernel && `Linux ${subject.kernel}`,
		subject.recordedMs && `${recorded.slice(0, 16).replace("T", " ")} UTC`,
	]
		.filter(Boolean)
		.join(" · ");
}

export function showAnswers() {
	const names = profile.subjects.map(subjectName);
	const title = profile.title || names.join(", ");
	document.title = `${title} – pathmm report`;
	fill("title", title);
	fill("version", profile.version);
	fill(
		"answers",
		...profile.subjects.map((subject, i) =>
			element(
				"article",
				"card answer",
				element("p", "facts", names[i] === title ? "" : strong(`${names[i]} `), facts(subject)),
				...verdict(subject),
				...doubts(subject),
			),
		),
	);
}
