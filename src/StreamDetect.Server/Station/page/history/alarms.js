/** @import { Alarm, Query, Station, Ward } from "../lib/types.js" */
// What the history and the shift summary both ask of alarms.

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
