/** @import { Alarm } from "../lib/types.js" */
import { SEIZURE } from "../lib/kinds.js";
import { priorityName, priorityRank } from "../lib/words.js";

/**
 * Unacknowledged first, then by priority, then the patient before the equipment, then the longest waiting.
 * @param {Iterable<Alarm>} alarms
 */
export function byUrgency(alarms) {
  return [...alarms].sort(
    (a, b) =>
      Number(!!a.acknowledgement) - Number(!!b.acknowledgement) ||
      priorityRank(b.priority) - priorityRank(a.priority) ||
      Number(!!seizureOf(b)) - Number(!!seizureOf(a)) ||
      Date.parse(a.raiseTime) - Date.parse(b.raiseTime),
  );
}

/**
 * The id of the seizure alarm whose clip shows this one, if any.
 * @param {Alarm} alarm
 */
export function seizureOf(alarm) {
  return alarm.kind === SEIZURE ? alarm.id : alarm.seizureAlarmId;
}

/**
 * Gives an element an alarm's colours, and says whether it waits for an answer.
 * @param {HTMLElement} element
 * @param {Alarm | undefined} alarm
 */
export function paintAlarm(element, alarm) {
  const priority = alarm && priorityName(alarm.priority).toLowerCase();
  if (!priority) delete element.dataset.priority;
  else if (element.dataset.priority !== priority) element.dataset.priority = priority;
  element.classList.toggle("unanswered", !!alarm?.active && !alarm.acknowledgement);
}
