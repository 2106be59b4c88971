/** @import { Alarm, Trends } from "../lib/types.js" */
/** @import { Span } from "./span.js" */
import { h, svg } from "../lib/dom.js";
import { clockTime, dateTime } from "../lib/words.js";
import { HOUR } from "./span.js";

const WIDTH = 1000;
const HEIGHT = 40;
const TOP = 8;

/**
 * One bed's shift on a line. It is vector, unlike the live trends, so that it prints sharply from either theme.
 * @param {Span} span
 * @param {Trends | undefined} trends
 * @param {Alarm[]} seizures
 * @param {Span[]} blind
 */
export function shiftTrend(span, trends, seizures, blind) {
  const x = (/** @type {number} */ time) =>
    Math.min(WIDTH, Math.max(0, (WIDTH * (time - span.from)) / (span.to - span.from))).toFixed(1);
  const y = (/** @type {number} */ score) => (HEIGHT - 1 - score * (HEIGHT - 1 - TOP)).toFixed(1);
  const start = Date.parse(trends?.startTime ?? "");
  const step = (trends?.stepSeconds ?? 0) * 1000;
  const scored = (trends?.seizureScores ?? [])
    .map((score, at) => ({ score, from: start + at * step, to: start + (at + 1) * step }))
    .filter(({ score, from, to }) => score >= 0 && to > span.from && from < span.to);
  const path = (/** @type {string} */ name, /** @type {string[]} */ parts) =>
    svg("path", { class: name, d: parts.join("") });
  const label = `Seizure score over the span${scored.length > 0 ? "" : " is not known"}. Seizure alarms: ${seizures.length}.`;
  const time = span.to - span.from > 24 * HOUR ? dateTime : clockTime;
  return h(
    "div",
    { class: "shift-trend" },
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", role: "img", "aria-label": label },
      path(
        "shift-score",
        scored.map(({ score, from, to }) => `M${x(from)} ${HEIGHT}V${y(score)}H${x(to)}V${HEIGHT}z`),
      ),
      path("shift-threshold", trends && scored.length > 0 ? [`M0 ${y(trends.threshold)}H${WIDTH}`] : []),
      path(
        "shift-blind",
        blind.map(({ from, to }) => `M${x(from)} 3H${x(to)}`),
      ),
      path(
        "shift-seizure",
        seizures.map((alarm) => `M${x(Date.parse(alarm.raiseTime))} 0V${HEIGHT}`),
      ),
    ),
    h(
      "div",
      { class: "shift-axis dim" },
      h("span", {}, time(span.from)),
      h("span", {}, scored.length > 0 ? time((span.from + span.to) / 2) : "No score is kept for this span"),
      h("span", {}, time(span.to)),
    ),
  );
}

export function trendKey() {
  const entry = (/** @type {string} */ name, /** @type {string} */ d, /** @type {string} */ words) =>
    h("li", {}, svg("svg", { viewBox: "0 0 20 12", "aria-hidden": "true" }, svg("path", { class: name, d })), words);
  return h(
    "ul",
    { class: "shift-key dim", "aria-label": "Key to the trends" },
    entry("shift-score", "M0 12V8H6V3H13V7H20V12z", "Highest seizure score"),
    entry("shift-threshold", "M0 6H20", "Present threshold"),
    entry("shift-seizure", "M10 0V12", "Seizure alarm"),
    entry("shift-blind", "M0 3H20", "Not monitored"),
  );
}
