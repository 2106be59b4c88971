/** @import { Alarm, Trends } from "../lib/types.js" */
/** @import { Figures, Stay } from "./shift-figures.js" */
/** @import { Span } from "./span.js" */
import { h } from "../lib/dom.js";
import { clockTime, dateTime, duration, kindName, plain, stateName } from "../lib/words.js";
import { alarmLink } from "./row.js";
import { blindSpans, figuresOf } from "./shift-figures.js";
import { shiftTrend, trendKey } from "./shift-trend.js";
import { HOUR } from "./span.js";

const MOST_LINKS = 8;

const LIMITS = [
  "Seizures are the model's detections. It misses some, so no alarm does not prove that there was no seizure.",
  "An alarm counts where it was raised. Seizure time is detected time, and leaves out alarms that were marked false.",
  "Not monitored is the time under a lost-stream or not-analysed alarm. It leaves out standby, a bed that could not choose between streams, and any time that the daemon was not running, unless such an alarm lasted through it.",
  "An alarm that was raised over a day before the span and has since cleared is missed, as is a discharged patient who had no alarm.",
  "A discharge acknowledges the alarms that wait, and counts in the time to acknowledge. What is unanswered or unreviewed is as of now.",
  "Scores are kept for the present patient only, for 12 hours, and not across a restart of the daemon.",
];

/**
 * @param {{ span: Span, stays: Stay[], trends: Map<string, Trends>, madeAt: number }} shift
 *   The trends are by admission.
 */
export function shiftSheet({ span, stays, trends, madeAt }) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return [
    h(
      "p",
      { class: "shift-span" },
      h("strong", {}, `${dateTime(span.from)} to ${dateTime(span.to)}`),
      h(
        "span",
        { class: "dim" },
        `As of ${dateTime(madeAt)}, ${zone}. Research software, not a certified medical device.`,
      ),
    ),
    section("shift-ward", [h("h2", {}, "Whole ward")], figureList(figuresOf(stays, span))),
    stays.length > 0 ? trendKey() : h("p", { class: "dim" }, "No bed is known to have had a patient in this span."),
    ...stays.map((stay) => staySection(stay, span, trends.get(stay.admissionId))),
    h(
      "section",
      { class: "shift-limits dim" },
      h("h2", {}, "What this summary cannot know"),
      h("ul", {}, ...LIMITS.map((limit) => h("li", {}, limit))),
    ),
  ];
}

/**
 * @param {Stay} stay
 * @param {Span} span
 * @param {Trends | undefined} trends
 */
function staySection(stay, span, trends) {
  const figures = figuresOf([stay], span);
  const time = (/** @type {Alarm} */ alarm) =>
    (span.to - Date.parse(alarm.raiseTime) > 24 * HOUR ? dateTime : clockTime)(alarm.raiseTime);
  const named = (/** @type {Alarm} */ alarm) => `${kindName(alarm.kind)} ${time(alarm)}`;
  const lists = [
    linkList("Burden", figures.burden, named),
    linkList("Carried over", figures.carriedOver, named),
    linkList("Unanswered", figures.unanswered, named),
    linkList("To review", figures.unreviewed, time),
  ];
  if (!stay.bed) {
    const counted = h("span", { class: "dim" }, `Technical alarms: ${figures.technical}`);
    return section("shift-stay", [h("h2", {}, "The daemon itself"), counted], ...lists);
  }
  const trend = shiftTrend(span, trends, figures.seizures, blindSpans(stay, span));
  return section(
    "shift-stay",
    [h("h2", {}, plain(stay.bed)), ...admissionWords(stay)],
    figureList(figures),
    trend,
    ...lists,
  );
}

/** @param {Stay} stay */
function admissionWords({ present }) {
  if (!present?.admission) {
    return [h("span", { class: "badge" }, "Earlier admission")];
  }
  const { label, time } = present.admission;
  const words = [plain(label ?? ""), `Admitted ${dateTime(time)}`, `Now: ${stateName(present.state)}`];
  return [h("span", { class: "dim" }, words.filter(Boolean).join(" · "))];
}

/**
 * @param {string} name
 * @param {Node[]} heading
 * @param {(Node | string)[]} parts
 */
function section(name, heading, ...parts) {
  return h("section", { class: `panel shift-section ${name}` }, h("header", {}, ...heading), ...parts);
}

/** @param {Figures} figures */
function figureList(figures) {
  const time = (/** @type {number | undefined} */ seconds) => (seconds ? duration(seconds) : "–");
  const { seizures, trueAlarms, falseAlarms, medianSecondsToAcknowledge: median } = figures;
  /** @type {[string, string | number][]} */
  const entries = [
    ["Seizure alarms", seizures.length],
    ["True / false", seizures.length > 0 ? `${trueAlarms} / ${falseAlarms}` : "–"],
    ["Seizure time", time(figures.seizureSeconds)],
    ["Longest", time(figures.longestSeconds)],
    ["Burden alarms", figures.burden.length],
    ["Spike alarms", figures.spikeRate],
    ["Technical alarms", figures.technical],
    ["Not monitored", figures.blindSeconds > 0 ? duration(figures.blindSeconds) : "None known"],
    ["Median to acknowledge", median === undefined ? "–" : duration(median)],
    ["Unanswered", figures.unanswered.length],
    ["Not reviewed", figures.unreviewed.length],
  ];
  return h(
    "dl",
    { class: "shift-figures" },
    ...entries.map(([name, value]) =>
      h("div", {}, h("dt", {}, name), h("dd", { class: /[1-9]/.test(String(value)) ? "" : "dim" }, String(value))),
    ),
  );
}

/**
 * @param {string} title
 * @param {Alarm[]} alarms
 * @param {(alarm: Alarm) => string} words
 */
function linkList(title, alarms, words) {
  const links = alarms.slice(0, MOST_LINKS).map((alarm) => alarmLink(alarm, words(alarm), title));
  const more = alarms.length > MOST_LINKS ? `and ${alarms.length - MOST_LINKS} earlier` : "";
  return alarms.length > 0 ? h("p", { class: "shift-links" }, h("strong", {}, title), ...links, more) : "";
}
