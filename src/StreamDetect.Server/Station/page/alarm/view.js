/** @import { Alarm, Mount, Station } from "../lib/types.js" */
import { ApiError, reason } from "../lib/api.js";
import { h, setText } from "../lib/dom.js";
import { SPIKE_RATE } from "../lib/kinds.js";
import { nothingShown, refill, showFacts } from "../lib/panels.js";
import { poll } from "../lib/poll.js";
import { kindName, plain, priorityMark, priorityName } from "../lib/words.js";
import { alarmFacts } from "./alarm-facts.js";
import { clipPanel } from "./clip-panel.js";
import { verdictForm } from "./verdict-form.js";

const RETRY_MS = 3000;

/** @type {Mount} */
export function mount(root, station, id) {
  const { ward, signal } = station;
  const title = h("h1", "Alarm");
  const badges = h("span", { class: "toolbar" });
  const facts = h("dl", { class: "facts-row" });
  const actions = h("div", { class: "head-actions toolbar" });
  const message = h("p", { class: "dim alarm-words" });
  const body = h("div", { class: "alarm-evidence" });
  root.classList.add("alarm-view");
  root.append(h("div", { class: "view-head" }, title, badges, facts, actions), message, body);

  /** @type {Alarm | undefined} */
  let latest;
  function showHead() {
    const alarm = latest;
    if (!alarm) return;
    setText(title, `${kindName(alarm.kind)}${alarm.bed && `: ${plain(alarm.bed)}`}`);
    setText(message, alarm.seizure ? "" : plain(alarm.message));
    showFacts(facts, alarmFacts(alarm));

    const bed = ward.beds.get(alarm.bed);
    const isPresentPatient = bed?.admission?.id === alarm.admissionId;
    const isEarlierPatient = ward.isLive && alarm.admissionId !== "" && !isPresentPatient;
    refill(badges, [alarm.active, alarm.priority, isEarlierPatient], () => [
      priorityBadge(alarm),
      isEarlierPatient ? h("span", { class: "badge" }, "Discharged patient") : "",
    ]);
    const asksForAnswer = alarm.active && !alarm.acknowledgement && station.may("clinician");
    const onclick = () => station.acknowledge(id);
    refill(actions, [asksForAnswer, isPresentPatient], () => [
      asksForAnswer ? h("button", { class: "button primary", type: "button", onclick }, "Acknowledge") : "",
      isPresentPatient ? h("a", { class: "button", href: `#/bed/${encodeURIComponent(alarm.bed)}` }, "Live EEG") : "",
    ]);
  }

  followAlarm(id, station, body, (alarm) => {
    if (!latest && alarm.seizure) showSeizure(body, alarm.id, station);
    else if (!latest && alarm.seizureAlarmId) showSeizure(body, alarm.seizureAlarmId, station);
    else if (!latest) body.replaceChildren(nothingShown("No EEG is stored for this alarm", whyNoEeg(alarm)));
    latest = alarm;
    showHead();
  });
  ward.addEventListener("change", showHead, { signal });
}

/**
 * @param {HTMLElement} body
 * @param {string} id A seizure alarm's, which holds the clip and the review also for the alarms that it set off.
 * @param {Station} station
 */
function showSeizure(body, id, station) {
  const form = verdictForm(id, station, (alarm) => form.show(alarm));
  let isShown = false;
  followAlarm(id, station, body, (alarm) => {
    form.show(alarm);
    if (isShown) return;
    isShown = true;
    body.replaceChildren(clipPanel(alarm, station, form.element));
  });
}

/**
 * Reads an alarm, and gives it again at each of its events.
 * @param {string} id
 * @param {Station} station
 * @param {HTMLElement} body Where to say that it cannot be read.
 * @param {(alarm: Alarm) => void} show
 */
function followAlarm(id, { api, ward, signal }, body, show) {
  let events = 0;
  let isKnown = false;
  /** @param {Event} event */
  const onAlarm = (event) => {
    const alarm = /** @type {CustomEvent<Alarm>} */ (event).detail;
    if (alarm.id !== id) return;
    events++;
    isKnown = true;
    show(alarm);
  };
  ward.addEventListener("alarm", onAlarm, { signal });
  const readNow = poll(signal, async () => {
    const eventsBefore = events;
    try {
      const { alarm } = await api.get(`/v1/alarms/${encodeURIComponent(id || "-")}`);
      isKnown = true;
      if (events === eventsBefore) show(alarm);
      return Number.POSITIVE_INFINITY;
    } catch (error) {
      if (!isKnown) refill(body, reason(error), () => [nothingShown("The alarm cannot be shown", reason(error))]);
      return error instanceof ApiError && error.status === 404 ? Number.POSITIVE_INFINITY : RETRY_MS;
    }
  });
  ward.addEventListener("gap", readNow, { signal });
}

/** @param {Alarm} alarm */
function priorityBadge({ active, priority }) {
  const name = priorityName(priority);
  return active
    ? h("span", { class: "badge", "data-priority": name.toLowerCase() }, `${priorityMark(priority)} ${name}, active`)
    : h("span", { class: "badge" }, `${name}, cleared`);
}

/** @param {Alarm} alarm */
function whyNoEeg({ kind }) {
  return kind === SPIKE_RATE
    ? "Only seizures keep their EEG. Spikes are marked in the bed's live EEG, and counted in its trends."
    : "Only seizures keep their EEG. This is a technical alarm: it is about the equipment, not the patient.";
}
