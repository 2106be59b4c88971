/** @import { Alarm, Ward } from "../lib/types.js" */
import { h } from "../lib/dom.js";
import { SEIZURE } from "../lib/kinds.js";
import { dateTime, duration, kindName, plain, priorityMark, priorityName } from "../lib/words.js";
import { isOfEarlierAdmission, secondsToAcknowledge } from "./alarms.js";

const MOST_CHANNELS = 3;

export const HEADINGS = ["Raised", "Bed", "Alarm", "Lasted", "Acknowledged", "Verdict"];

/**
 * @param {Alarm} alarm
 * @param {Ward} ward
 */
export function historyRow(alarm, ward) {
  const cells = [
    [dateTime(alarm.raiseTime)],
    [
      h("strong", {}, alarm.bed ? plain(alarm.bed) : "Daemon"),
      isOfEarlierAdmission(alarm, ward) ? h("span", { class: "badge" }, "Earlier admission") : "",
    ],
    [priorityChip(alarm), alarmLink(alarm, kindName(alarm.kind)), detail(cause(alarm))],
    lasted(alarm),
    answer(alarm),
    verdict(alarm),
  ];
  return h(
    "tr",
    { "data-alarm": alarm.id },
    ...cells.map((parts, at) => h("td", { "data-label": HEADINGS[at] }, ...parts)),
  );
}

/**
 * @param {Alarm} alarm
 * @param {string} text
 * @param {string} list Tells apart two links to one alarm.
 */
export function alarmLink(alarm, text, list = "") {
  return h("a", { href: `#/alarm/${encodeURIComponent(alarm.id)}`, "data-key": list + alarm.id }, text);
}

/** Only an alarm that is still active is filled with its colour. @param {Alarm} alarm */
function priorityChip(alarm) {
  const name = `${priorityName(alarm.priority)} priority${alarm.active ? ", active" : ""}`;
  const state = { "data-priority": priorityName(alarm.priority).toLowerCase(), "data-active": alarm.active };
  return h(
    "span",
    { class: "badge history-priority", role: "img", "aria-label": name, title: name, ...state },
    priorityMark(alarm.priority),
  );
}

/** @param {Alarm} alarm */
function cause({ seizure, message }) {
  if (!seizure) return message;
  const channels = seizure.channels.slice(0, MOST_CHANNELS).join(", ");
  return `Score ${seizure.score.toFixed(2)}${channels && `, strongest in ${channels}`}`;
}

/** @param {string | undefined} text */
function detail(text) {
  return text ? h("span", { class: "history-detail" }, plain(text)) : "";
}

/** A seizure alarm outlasts its seizure by the wait for more, so it shows what was detected. @param {Alarm} alarm */
function lasted({ seizure, raiseTime, endTime }) {
  if (!endTime) {
    return [h("strong", {}, "Ongoing")];
  }
  const seconds = seizure ? seizure.detectedSeconds : (Date.parse(endTime) - Date.parse(raiseTime)) / 1000;
  return [duration(Math.max(0, seconds))];
}

/** @param {Alarm} alarm */
function answer(alarm) {
  const seconds = secondsToAcknowledge(alarm);
  if (seconds !== undefined) {
    return [`After ${duration(seconds)}`, detail(alarm.acknowledgement?.user)];
  }
  return [alarm.active ? h("strong", {}, "Not yet") : h("span", { class: "dim" }, "Cleared by itself")];
}

/** @param {Alarm} alarm */
function verdict({ kind, review }) {
  if (!review) {
    return kind === SEIZURE ? [h("span", { class: "dim" }, "Not reviewed")] : [];
  }
  return [
    review.verdict === "VERDICT_TRUE_ALARM" ? h("strong", {}, "True alarm") : "False alarm",
    detail([review.user, review.comment].filter(Boolean).join(": ")),
  ];
}
