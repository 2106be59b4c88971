/** @import { Child } from "../lib/dom.js" */
/** @import { Report } from "./types.js" */
import { h } from "../lib/dom.js";

/**
 * @param {string} title
 * @param {...Child} children
 */
export function panel(title, ...children) {
  return h("section", { class: "panel" }, h("h2", { class: "panel-title" }, title), ...children);
}

/** @param {[name: string, value: Child][]} entries */
export function facts(entries) {
  return h(
    "dl",
    { class: "report-facts" },
    entries.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );
}

/**
 * @param {string} label
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
export function table(label, headings, rows) {
  return h(
    "div",
    { class: "report-table", role: "group", tabindex: "0", "aria-label": label },
    h(
      "table",
      { class: "table" },
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          headings.map((heading) => h("th", { scope: "col" }, heading)),
        ),
      ),
      h(
        "tbody",
        {},
        rows.map((cells) =>
          h(
            "tr",
            {},
            cells.map((cell) => h("td", {}, cell)),
          ),
        ),
      ),
    ),
  );
}

/**
 * Time since the recording's start, such as "26:05:09".
 * @param {number} seconds
 */
export function elapsed(seconds) {
  const whole = Math.max(0, Math.floor(seconds + 1e-6));
  return [whole / 3600, (whole / 60) % 60, whole % 60]
    .map((part) => String(Math.floor(part)).padStart(2, "0"))
    .join(":");
}

/**
 * The recording's own clock, whatever the reader's time zone.
 * @param {Report} report
 * @param {number} seconds
 */
export function recordedAt({ start }, seconds) {
  return start
    ? new Date(Date.parse(`${start}Z`) + seconds * 1000).toISOString().slice(0, 19).replace("T", " ")
    : "Unknown";
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
