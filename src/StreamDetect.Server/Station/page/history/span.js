/** @import { Choice } from "./fields.js" */
import { h } from "../lib/dom.js";
import { field, select } from "./fields.js";

export const HOUR = 3_600_000;

/** @typedef {{ from: number, to: number }} Span Milliseconds. An open end is infinite. */

/**
 * Chooses the last so many hours, or a range.
 * @param {Choice[]} presets By hours, where "" is all time.
 * @param {URLSearchParams} address
 * @param {() => number} now
 */
export function spanChooser(presets, address, now) {
  const hours = select("hours", [...presets, ["range", "From … to …"]], address.get("hours"));
  const from = timeInput("from", Date.parse(address.get("from") ?? ""));
  const to = timeInput("to", Date.parse(address.get("to") ?? ""));
  const range = [field("From", from), field("To", to)];
  const showRange = () => {
    for (const part of range) {
      part.hidden = hours.value !== "range";
    }
  };
  showRange();
  hours.addEventListener("change", () => {
    showRange();
    from.value ||= localTime(now() - 12 * HOUR);
    to.value ||= localTime(now() + 60_000);
  });

  return {
    fields: [field("Time", hours), ...range],

    /** @returns {Span} */
    span() {
      if (hours.value !== "range") {
        return { from: hours.value ? now() - Number(hours.value) * HOUR : -Infinity, to: Infinity };
      }
      const span = { from: timeOf(from) ?? -Infinity, to: timeOf(to) ?? Infinity };
      if (span.from >= span.to) {
        throw new Error("The range must end after it starts.");
      }
      return span;
    },

    /** A range is kept in UTC, so that a link means the same hours everywhere. */
    choices() {
      const isRange = hours.value === "range";
      const utc = (/** @type {HTMLInputElement} */ input) => (isRange && isoTime(timeOf(input))) || "";
      return { hours: hours.value, from: utc(from), to: utc(to) };
    },
  };
}

/** @param {number | undefined} time */
export function isoTime(time) {
  return time !== undefined && Number.isFinite(time) ? new Date(time).toISOString() : undefined;
}

/**
 * @param {string} name
 * @param {number} time
 */
function timeInput(name, time) {
  const input = h("input", { type: "datetime-local", name, class: "field", max: "9998-12-31T23:59" });
  input.value = Number.isNaN(time) ? "" : localTime(time);
  return input;
}

/** @param {HTMLInputElement} input */
function timeOf(input) {
  const time = new Date(input.value).getTime();
  return Number.isNaN(time) ? undefined : time;
}

/** @param {number} time */
function localTime(time) {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}
