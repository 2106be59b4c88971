/** @import { Alarm, Station } from "../lib/types.js" */
/** @import { LiveWard } from "../link/ward.js" */
import { h, setText } from "../lib/dom.js";
import { changingAlarmRow, SETTLE_MS } from "./alarm-row.js";
import { keyedList } from "./keyed-list.js";
import { byUrgency } from "./urgency.js";

/**
 * The active alarms, beside every view.
 * @param {Station} station
 * @param {LiveWard} ward
 */
export function alarmList(station, ward) {
  const count = h("span", { class: "dim" });
  const empty = h("p", { class: "alarms-empty" });
  const list = h("div", { class: "alarm-list", role: "group", "aria-label": "Active alarms", tabindex: 0 });
  const title = h("div", { class: "alarms-title" }, h("h2", { class: "panel-title" }, "Alarms"), count);
  const element = h("aside", { class: "alarms", "aria-label": "Alarms" }, title, empty, list);
  const show = keyedList(
    list,
    (/** @type {Alarm} */ alarm) => alarm.id,
    (alarm) => ({ ...changingAlarmRow(alarm, station), place: "", movedAt: 0 }),
  );
  /** @type {HTMLButtonElement | undefined} */
  let firstButton;

  function render() {
    const alarms = byUrgency(ward.alarms.values());
    const waiting = alarms.filter((alarm) => !alarm.acknowledgement).length;
    setText(count, alarms.length ? `${waiting} of ${alarms.length} to acknowledge` : "");
    setText(empty, ward.isLive ? "No active alarms" : "Alarms are unknown");
    empty.hidden = alarms.length > 0;
    list.hidden = alarms.length === 0;

    const rows = show(alarms);
    firstButton = rows.find((row) => !row.button.hidden)?.button;
    for (const row of rows) {
      row.notStored.hidden = !ward.link?.notStored.includes(row.id);
      row.button.ariaKeyShortcuts = row.button === firstButton ? "A" : null;
    }
    const now = performance.now();
    for (const row of rows) {
      const place = `${Math.round(row.element.getBoundingClientRect().top + list.scrollTop)} ${row.button === firstButton}`;
      if (place !== row.place) [row.place, row.movedAt] = [place, now];
    }
    for (const row of rows) row.button.ariaDisabled = String(now - row.movedAt < SETTLE_MS);
  }

  ward.addEventListener("change", render);
  render();
  return { element, acknowledgeFirst: () => firstButton?.click(), focus: () => list.focus() };
}
