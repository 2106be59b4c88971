/** @import { Alarm, Station } from "../lib/types.js" */
import { h } from "../lib/dom.js";
import { kindName } from "../lib/words.js";

/**
 * @param {Alarm} alarm
 * @param {Station} station
 */
export function alarmRow(alarm, station) {
  const onclick = () => station.acknowledge(alarm.id);
  return h("div", kindName(alarm.kind), h("button", { class: "button", onclick }, "Acknowledge"));
}
