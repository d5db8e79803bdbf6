// SPDX-License-Identifier: GPL-2.0
// Shows the answers once, and every view whenever a control moves.
import { showAnswers } from "./answer.js";
import {
	choices,
	connectControls,
	describeSliders,
	readSides,
	timeSliders,
	zoomSliders,
} from "./controls.js";
import { showCurve } from "./curve.js";
import { showDeadTime } from "./deadtime.js";
import { part } from "./dom.js";
import { showFunctions } from "./functions.js";
import { showHistograms } from "./histogram.js";
import { showMaps } from "./maps.js";
import { showRegions } from "./regions.js";
import { showTimeline } from "./timeline.js";

/** @type {Actions} */
const viewActions = {
	setWindow({ subject }, window) {
		timeSliders.set(window, subject.timeline.slices);
		redrawSoon();
	},
	setZoom({ subject }, zoom) {
		zoomSliders.set(zoom, subject.rows.length);
		redrawSoon();
	},
};

function redraw() {
	const sides = readSides();
	describeSliders(sides[0]);
	showCurve(sides);
	showTimeline(sides, viewActions);
	showMaps(sides);
	showHistograms(sides, viewActions);
	showRegions(sides, viewActions);
	showFunctions(sides[0]);
	showDeadTime(sides);
	document.body.ariaBusy = "false";
}

/** A slider may move many times within one frame. */
function redrawSoon() {
	if (document.body.ariaBusy !== "true") requestAnimationFrame(redraw);
	document.body.ariaBusy = "true";
}

showAnswers();
if (choices.length) {
	part("views").hidden = false;
	connectControls(redrawSoon);
	matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", redraw);
	redraw();
} else {
	document.body.ariaBusy = "false";
}
