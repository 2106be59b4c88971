/** @import { Alarm, Query, Station, Ward } from "../lib/types.js" */
// What the history and the shift summary both ask of alarms.

export const SEIZURE = "ALARM_KIND_SEIZURE";
export const BURDEN_KINDS = ["ALARM_KIND_PROLONGED_SEIZURE", "ALARM_KIND_STATUS_EPILEPTICUS"];
export const SPIKE_RATE = "ALARM_KIND_SPIKE_RATE";
export const PATIENT_KINDS = [SEIZURE, ...BURDEN_KINDS, SPIKE_RATE];
/** While one of these lasts, nothing looks for seizures on its bed. */
export const BLIND_KINDS = ["ALARM_KIND_STREAM_LOST", "ALARM_KIND_NOT_ANALYSED"];
export const TECHNICAL_KINDS = [
  ...BLIND_KINDS,
  "ALARM_KIND_STREAM_AMBIGUOUS",
  "ALARM_KIND_POOR_SIGNAL",
  "ALARM_KIND_JOURNAL_NOT_STORING",
  "ALARM_KIND_MODEL_REFUSED",
  "ALARM_KIND_CLIP_NOT_STORED",
  "ALARM_KIND_GPU_FAILED",
  "ALARM_KIND_OVERLOADED",
  "ALARM_KIND_FORWARD_FAILING",
  "ALARM_KIND_BEDS_MOVING",
  "ALARM_KIND_CLUSTER_DEGRADED",
];

/**
 * @param {Station} station
 * @param {Query} query
 * @returns {Promise<{ alarms: Alarm[], nextPageToken: string }>}
 */
export async function listPage(station, query) {
  const { alarms = [], nextPageToken = "" } = await station.api.get("/v1/alarms", query);
  return { alarms, nextPageToken };
}

/**
 * @param {Station} station
 * @param {Query} query
 */
export async function listAll(station, query) {
  /** @type {Alarm[]} */
  const all = [];
  let pageToken = "";
  do {
    station.signal.throwIfAborted();
    const page = await listPage(station, { ...query, pageSize: 1000, pageToken });
    all.push(...page.alarms);
    pageToken = page.nextPageToken;
  } while (pageToken);
  return all;
}

/**
 * @param {Alarm} alarm
 * @param {Ward} ward
 */
export function isOfEarlierAdmission(alarm, ward) {
  return Boolean(alarm.admissionId) && ward.beds.get(alarm.bed)?.admission?.id !== alarm.admissionId;
}

/** @param {Alarm} alarm */
export function secondsToAcknowledge(alarm) {
  return alarm.acknowledgement
    ? Math.max(0, Date.parse(alarm.acknowledgement.time) - Date.parse(alarm.raiseTime)) / 1000
    : undefined;
}

/** @param {string[]} names */
export function inBedOrder(names) {
  return [...new Set(names)].sort((one, other) => one.localeCompare(other, undefined, { numeric: true }));
}
