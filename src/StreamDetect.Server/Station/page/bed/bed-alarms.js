/** @import { Alarm, Station } from "../lib/types.js" */
import { reason } from "../lib/api.js";
import { h, setText } from "../lib/dom.js";
import { SEIZURE } from "../lib/kinds.js";
import { refill } from "../lib/panels.js";
import { poll } from "../lib/poll.js";
import { clockTime, dateTime, kindName, priorityMark, priorityName, priorityRank } from "../lib/words.js";

const LISTED = 20;
const MOST_KEPT = 1000;
const HALF_DAY_MS = 12 * 3600_000;
const VERDICT_WORDS = new Map([
  ["VERDICT_TRUE_ALARM", "true"],
  ["VERDICT_FALSE_ALARM", "false"],
]);

/** @type {(a: Alarm, b: Alarm) => number} */
const newestFirst = (a, b) => Date.parse(b.raiseTime) - Date.parse(a.raiseTime);

/**
 * An admission's active alarms, then those of its last 12 hours. They are answered in the ward's list beside it.
 * @param {string} bed
 * @param {string} admissionId
 * @param {Station} station
 * @param {(alarms: Alarm[]) => void} onRecent
 */
export function bedAlarms(bed, admissionId, station, onRecent) {
  const { api, ward, signal } = station;
  const list = h("ul", { class: "bed-alarm-list" });
  const note = h("p", { class: "dim" });
  /** @type {Map<string, Alarm>} */
  let recent = new Map();
  /** @type {Map<string, Alarm>} Events outrank an answer that was under way when they came. */
  const sinceAsked = new Map();
  let fault = "";
  let wasLive = ward.isLive;

  function show() {
    const active = [...ward.alarms.values()]
      .filter((alarm) => alarm.bed === bed)
      .sort((a, b) => priorityRank(b.priority) - priorityRank(a.priority) || newestFirst(a, b));
    const past = [...recent.values()]
      .filter((alarm) => !ward.alarms.has(alarm.id))
      .sort(newestFirst)
      .slice(0, LISTED);
    const rows = [...active, ...past].map(({ id, kind, raiseTime, priority, review }, index) => ({
      id,
      kind,
      raiseTime,
      priority: index < active.length ? priority : "",
      verdict: review?.verdict ?? "",
    }));
    refill(list, rows, () => rows.map(listRow));
    const isQuiet = rows.length === 0;
    setText(note, fault ? `Earlier alarms cannot be read. ${fault}` : isQuiet ? "None in the last 12 hours." : "");
  }

  const readNow = poll(signal, async () => {
    sinceAsked.clear();
    try {
      const startTime = new Date(ward.now() - HALF_DAY_MS).toISOString();
      /** @type {{ alarms: Alarm[] }} */
      const { alarms } = await api.get("/v1/alarms", { admissionId, startTime, pageSize: MOST_KEPT });
      recent = new Map([...alarms, ...sinceAsked.values()].map((alarm) => [alarm.id, alarm]));
      fault = "";
      onRecent([...recent.values()]);
    } catch (error) {
      fault = reason(error);
    }
    show();
    return fault ? 3000 : 300_000;
  });

  /** @param {Event} event */
  function onAlarm(event) {
    const alarm = /** @type {CustomEvent<Alarm>} */ (event).detail;
    if (alarm.admissionId !== admissionId || document.hidden) return;
    const isNew = !recent.has(alarm.id);
    recent.set(alarm.id, alarm);
    sinceAsked.set(alarm.id, alarm);
    if (isNew) onRecent([...recent.values()]);
  }

  function onChange() {
    if (ward.isLive && !wasLive) readNow();
    wasLive = ward.isLive;
    show();
  }

  ward.addEventListener("alarm", onAlarm, { signal });
  ward.addEventListener("gap", readNow, { signal });
  ward.addEventListener("change", onChange, { signal });
  show();
  return h(
    "div",
    { class: "panel bed-alarms" },
    h("h2", { class: "panel-title" }, "This patient's alarms"),
    h("div", { class: "alarm-scroll" }, list, note),
  );
}

/** @param {{ id: string, kind: string, raiseTime: string, priority: string, verdict: string }} row Only an active one has a priority. */
function listRow({ id, kind, raiseTime, priority, verdict }) {
  return h(
    "li",
    h("time", { class: "dim", datetime: raiseTime, title: dateTime(raiseTime) }, clockTime(raiseTime)),
    h("a", { href: `#/alarm/${encodeURIComponent(id)}` }, kindName(kind)),
    priority
      ? h(
          "span",
          { class: "badge", "data-priority": priorityName(priority).toLowerCase() },
          `${priorityMark(priority)} active`,
        )
      : h("span", { class: "dim" }, kind === SEIZURE && (VERDICT_WORDS.get(verdict) ?? "to review")),
  );
}
