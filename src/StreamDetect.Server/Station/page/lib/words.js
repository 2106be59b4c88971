/** @typedef {string | number | Date} Time An API timestamp, or milliseconds since 1970. */

/** @type {Record<string, string>} */
const KIND_NAMES = {
  ALARM_KIND_STREAM_AMBIGUOUS: "Ambiguous stream",
  ALARM_KIND_SPIKE_RATE: "Frequent spikes",
  ALARM_KIND_GPU_FAILED: "GPU failed",
  ALARM_KIND_OVERLOADED: "Daemon overloaded",
  ALARM_KIND_FORWARD_FAILING: "Alarms not forwarded",
  ALARM_KIND_BEDS_MOVING: "Beds changing node",
  ALARM_KIND_CLUSTER_DEGRADED: "Cluster degraded",
};

const PRIORITY_ORDER = ["ALARM_PRIORITY_LOW", "ALARM_PRIORITY_MEDIUM", "ALARM_PRIORITY_HIGH"];

/** @param {string} kind */
export function kindName(kind) {
  return KIND_NAMES[kind] ?? enumWords(kind, "ALARM_KIND_");
}

/**
 * 1 for low to 3 for high. A priority from a later daemon counts as high.
 * @param {string} priority
 */
export function priorityRank(priority) {
  return PRIORITY_ORDER.indexOf(priority) + 1 || 3;
}

/**
 * "Low", "Medium" or "High".
 * @param {string} priority
 */
export function priorityName(priority) {
  return enumWords(PRIORITY_ORDER[priorityRank(priority) - 1], "ALARM_PRIORITY_");
}

/**
 * One to three asterisks, as on a bedside monitor.
 * @param {string} priority
 */
export function priorityMark(priority) {
  return "*".repeat(priorityRank(priority));
}

/** @param {string} state */
export function stateName(state) {
  return state === "BED_STATE_ANALYSING" ? "Monitoring" : enumWords(state, "BED_STATE_");
}

/**
 * Such as "14:05:09", in the browser's time zone.
 * @param {Time} time
 */
export function clockTime(time) {
  const date = new Date(time);
  return [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join(":");
}

/**
 * Such as "2026-03-01 14:05:09", in the browser's time zone.
 * @param {Time} time
 */
export function dateTime(time) {
  const date = new Date(time);
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())} ${clockTime(date)}`;
}

/**
 * Such as "45 s", "3 min 5 s" or "2 h 10 min".
 * @param {number} seconds
 */
export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  if (whole < 60) return `${whole} s`;
  const [large, largeUnit, small, smallUnit] =
    whole < 3600
      ? [Math.floor(whole / 60), "min", whole % 60, "s"]
      : [Math.floor(whole / 3600), "h", Math.floor(whole / 60) % 60, "min"];
  return small ? `${large} ${largeUnit} ${small} ${smallUnit}` : `${large} ${largeUnit}`;
}

/**
 * Spells out control and direction characters, so that one bed's name cannot pass for another's.
 * @param {string} text
 */
export function plain(text) {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/**
 * @param {string} value A number, if a later daemon sent a value that has no name here.
 * @param {string} prefix
 */
function enumWords(value, prefix) {
  const words = String(value).replace(prefix, "").replaceAll("_", " ").toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param {number} number */
function twoDigits(number) {
  return String(number).padStart(2, "0");
}
