/** @import { Alarm } from "../lib/types.js" */
import { plain } from "../lib/words.js";
import { secondsToAcknowledge } from "./alarms.js";

/** @type {Record<string, (alarm: Alarm) => string | number | boolean | undefined>} */
const COLUMNS = {
  raised: (alarm) => utc(alarm.raiseTime),
  ended: (alarm) => utc(alarm.endTime),
  bed: (alarm) => alarm.bed,
  admission: (alarm) => alarm.admissionId,
  alarm: (alarm) => alarm.id,
  kind: (alarm) => asInJournal(alarm.kind, "ALARM_KIND_"),
  priority: (alarm) => asInJournal(alarm.priority, "ALARM_PRIORITY_"),
  active: (alarm) => Boolean(alarm.active),
  message: (alarm) => alarm.message,
  detectedSeconds: (alarm) => alarm.seizure?.detectedSeconds?.toFixed(1),
  score: (alarm) => alarm.seizure?.score?.toFixed(3),
  channels: (alarm) => alarm.seizure?.channels?.join(" "),
  acknowledgedBy: (alarm) => alarm.acknowledgement?.user,
  secondsToAcknowledge: (alarm) => secondsToAcknowledge(alarm)?.toFixed(1),
  verdict: (alarm) => asInJournal(alarm.review?.verdict, "VERDICT_"),
  reviewedBy: (alarm) => alarm.review?.user,
  comment: (alarm) => alarm.review?.comment,
};

/**
 * RFC 4180. The byte-order mark is what makes Excel read UTF-8.
 * @param {Alarm[]} alarms
 */
export function alarmsCsv(alarms) {
  const rows = alarms.map((alarm) => Object.values(COLUMNS).map((column) => cell(String(column(alarm) ?? ""))));
  const lines = [Object.keys(COLUMNS), ...rows].map((cells) => `${cells.join(",")}\r\n`);
  return new Blob(["\ufeff", ...lines], { type: "text/csv;charset=utf-8" });
}

/**
 * A spreadsheet runs a cell that starts like a formula, quoted or not. In some countries it starts a cell at each semicolon too.
 * @param {string} text
 */
function cell(text) {
  const safe = plain(text).replace(/(?<=^|;)(?=[\s"]*[=+\-@])/g, "'");
  return /[,;"]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** @param {string | null | undefined} time */
function utc(time) {
  return time ? new Date(time).toISOString() : "";
}

/**
 * ALARM_KIND_STREAM_LOST is StreamLost in the journal's own export.
 * @param {string | undefined} value
 * @param {string} prefix
 */
function asInJournal(value, prefix) {
  const words = String(value ?? "").replace(prefix, "");
  return words.toLowerCase().replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase());
}
