// SPDX-License-Identifier: GPL-2.0
// One process runs them all, so that one browser serves.
import "./counts_test.js";
import "./answer_test.js";
import "./recording_test.js";
