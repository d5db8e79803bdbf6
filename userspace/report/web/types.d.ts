// SPDX-License-Identifier: GPL-2.0
// What export.c writes, and what the modules share.

declare const Chart: typeof import("chart.js").Chart;
type Plot = import("chart.js").Chart;
type Dataset = import("chart.js").ChartDataset<"line">;
type Point = { x: number; y: number };

/** A row of `width` counts for each slice, from cell `at` on. */
interface Series {
	at: number;
	width: number;
	/** One count stands for so many events. */
	scale: number;
}

interface Loss {
	frames: number;
	misses: number;
	slowdown: number;
}

/** A stretch of the address axis. `first` and `last` are page numbers. */
interface Row {
	region: number;
	file: boolean;
	pages: number;
	first: string;
	last: string;
}

interface Region {
	name: string;
	/** An enum label_kind. */
	kind: number;
	pages: number;
}

/** See struct outcome. */
interface Policy {
	name: string;
	clairvoyant: boolean;
	faults: Series;
	dead: Series;
	sweep: Series;
	trials: Series;
}

interface Usage {
	time: number;
	bytes: number;
	limit: number | null;
	refaults: number;
}

type Source = "given" | "measured" | "assumed";

/** See struct subject. Times are nanoseconds if timed, else references. */
interface Subject {
	path: string;
	trace: number;
	cgroup: string;
	command: string;
	kernel: string;
	recordedMs: number;
	/** Its references are those that the module saw, not all. */
	observed: boolean;
	pageBytes: number;
	references: number;
	footprint: number;
	floorBytes: number;
	uncoveredBytes: number;
	unseenBytes: number;
	cutShort: boolean;
	lostRecords: number;
	lostFaults: number;
	changedPrograms: number;
	timeline: { timed: boolean; length: number; width: number; slices: number };
	phases: { time: number; name: string }[];
	morePhases: boolean;
	usage: Usage[];
	needs: { slowdown: number; bytes: number; atFloor: boolean }[];
	losses: Loss[];
	simulated: Loss;
	limitSource: "given" | "recorded" | "supposed";
	anonNs: number;
	fileNs: number;
	costSource: Source;
	workNs: number;
	workSource: Source;
	canSwap: boolean;
	regions: Region[];
	rows: Row[];
	/** LRU comes first. */
	policies: Policy[];
	sweepFrames: number[];
	trialRegions: number[];
	functions: { name: string; object: string; source: string; counts: Series }[];
	sizes: number[];
	accesses: Series;
	firstTouches: Series;
	anon: Series;
	file: Series;
	disk: Series;
	minor: Series;
	reuses: Series;
}

interface Profile {
	version: string;
	title: string;
	subjects: Subject[];
}

/** Slices or rows, without `end`. */
interface Span {
	begin: number;
	end: number;
}

/** One of the two things that are compared, as the controls stand. */
interface Side {
	subject: Subject;
	/** Null for the faults that really happened. */
	policy: Policy | null;
	name: string;
	colour: string;
	/** The series by row whose sum counts as its faults. */
	faults: Series[];
	window: Span;
	zoom: Span;
}

interface Axis {
	title: string;
	min?: number;
	max?: number;
	logarithmic?: boolean;
	/** The chart to the left has the same axis, and labels it. */
	bare?: boolean;
	/** Ticks are whole numbers. */
	whole?: boolean;
	maxTicks?: number;
	/** For ticks and tooltips. */
	format: (value: number) => string;
	/** The step between ticks, where powers of ten will not do. */
	step?: number;
}

interface Figure {
	x: Axis;
	y: Axis;
	datasets: Dataset[];
	legend?: boolean;
	/** Paint beneath and over the datasets. */
	under?: (plot: Plot) => void;
	over?: (plot: Plot) => void;
	/** Is told of drags along the x axis. */
	select?: (from: number, to: number) => void;
	hover?: (x: number, y: number) => void;
}

/** What a view may ask of the controls. */
interface Actions {
	setWindow: (side: Side, window: Span) => void;
	setZoom: (side: Side, zoom: Span) => void;
}
