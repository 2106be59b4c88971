/** @import { Alarm, Bed } from "../lib/types.js" */
/** @import { Span } from "./span.js" */
import { BLIND_KINDS, BURDEN_KINDS, PATIENT_KINDS, SEIZURE, SPIKE_RATE } from "../lib/kinds.js";
import { inBedOrder, secondsToAcknowledge } from "./alarms.js";

/** @typedef {ReturnType<typeof figuresOf>} Figures */

/**
 * @typedef {object} Stay One admission to one bed, or with no bed the daemon itself.
 * @property {string} bed
 * @property {string} admissionId
 * @property {Bed} [present] Set unless the patient has left.
 * @property {Alarm[]} alarms
 */

/**
 * Every present admission that began before the span's end, and every other that had an alarm going in it.
 * @param {Alarm[]} alarms
 * @param {Bed[]} beds
 * @param {Span} span
 */
export function staysOf(alarms, beds, span) {
  /** @type {Map<string, Stay>} */
  const stays = new Map();
  const stayOf = (/** @type {string} */ bed, /** @type {string} */ admissionId) => {
    const key = JSON.stringify([bed, admissionId]);
    const present = beds.find((known) => known.name === bed && known.admission?.id === admissionId);
    const stay = stays.get(key) ?? { bed, admissionId, present, alarms: [] };
    stays.set(key, stay);
    return stay;
  };
  for (const { name, admission } of beds) {
    if (admission && Date.parse(admission.time) < span.to) {
      stayOf(name, admission.id);
    }
  }
  for (const alarm of alarms) {
    if (Date.parse(alarm.raiseTime) < span.to && (alarm.active || isWithin(alarm, span) || endOf(alarm) > span.from)) {
      stayOf(alarm.bed ?? "", alarm.admissionId ?? "").alarms.push(alarm);
    }
  }
  const order = [...inBedOrder([...stays.values()].map((stay) => stay.bed).filter(Boolean)), ""];
  return [...stays.values()].sort((one, other) => order.indexOf(one.bed) - order.indexOf(other.bed));
}

/**
 * @param {Stay[]} stays
 * @param {Span} span
 */
export function figuresOf(stays, span) {
  const alarms = stays.flatMap((stay) => stay.alarms);
  const raised = alarms.filter((alarm) => isWithin(alarm, span));
  const seizures = raised.filter((alarm) => alarm.kind === SEIZURE);
  const judged = (/** @type {string} */ verdict) => seizures.filter((alarm) => alarm.review?.verdict === verdict);
  const falseAlarms = judged("VERDICT_FALSE_ALARM");
  const lengths = seizures
    .filter((alarm) => !falseAlarms.includes(alarm))
    .map((alarm) => alarm.seizure?.detectedSeconds ?? 0);
  return {
    seizures,
    trueAlarms: judged("VERDICT_TRUE_ALARM").length,
    falseAlarms: falseAlarms.length,
    seizureSeconds: sum(lengths),
    longestSeconds: lengths.reduce((most, length) => Math.max(most, length), 0),
    burden: raised.filter((alarm) => BURDEN_KINDS.includes(alarm.kind)),
    spikeRate: raised.filter((alarm) => alarm.kind === SPIKE_RATE).length,
    technical: raised.filter((alarm) => !PATIENT_KINDS.includes(alarm.kind)).length,
    blindSeconds: sum(stays.flatMap((stay) => blindSpans(stay, span)).map(({ from, to }) => (to - from) / 1000)),
    medianSecondsToAcknowledge: median(raised.flatMap((alarm) => secondsToAcknowledge(alarm) ?? [])),
    carriedOver: alarms.filter(
      (alarm) => PATIENT_KINDS.includes(alarm.kind) && !isWithin(alarm, span) && endOf(alarm) > span.from,
    ),
    unanswered: alarms.filter((alarm) => alarm.active && !alarm.acknowledgement),
    unreviewed: seizures.filter((alarm) => !alarm.review),
  };
}

/**
 * When a bed was not monitored, within the span. Alarms that overlap count once.
 * @param {Stay} stay
 * @param {Span} span
 */
export function blindSpans(stay, span) {
  const parts = stay.alarms
    .filter((alarm) => stay.bed && BLIND_KINDS.includes(alarm.kind))
    .map((alarm) => ({ from: Math.max(span.from, Date.parse(alarm.raiseTime)), to: Math.min(span.to, endOf(alarm)) }))
    .filter((part) => part.to > part.from)
    .sort((one, other) => one.from - other.from);
  /** @type {Span[]} */
  const joined = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (last && part.from <= last.to) {
      last.to = Math.max(last.to, part.to);
    } else {
      joined.push(part);
    }
  }
  return joined;
}

/**
 * @param {Alarm} alarm
 * @param {Span} span
 */
function isWithin(alarm, span) {
  const raised = Date.parse(alarm.raiseTime);
  return raised >= span.from && raised < span.to;
}

/** @param {Alarm} alarm */
function endOf(alarm) {
  return alarm.endTime ? Date.parse(alarm.endTime) : Infinity;
}

/** @param {number[]} values */
function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** @param {number[]} values */
function median(values) {
  const sorted = [...values].sort((one, other) => one - other);
  const middle = (sorted.length - 1) / 2;
  return sorted.length > 0 ? (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2 : undefined;
}
