/** @import { Bed, Station, Trends } from "../lib/types.js" */
/** @import { Choice } from "./fields.js" */
/** @import { Span } from "./span.js" */
import { h, setText } from "../lib/dom.js";
import { pushAddress, readAddress } from "./address.js";
import { listAll } from "./alarms.js";
import { redraw } from "./redraw.js";
import { keepFresh } from "./refresh.js";
import { staysOf } from "./shift-figures.js";
import { shiftSheet } from "./shift-sheet.js";
import { HOUR, isoTime, spanChooser } from "./span.js";

// Alarms are listed by when they were raised, and one from before the span can last into it.
const LOOK_BACK = 24 * HOUR;
const TRENDS_KEPT = 12 * HOUR;
const TREND_STEPS = 360;
const SETTLE_MS = 3000;

/** @type {Choice[]} */
const SHIFTS = [
  ["12", "Last 12 hours"],
  ["8", "Last 8 hours"],
];

/**
 * @param {HTMLElement} root
 * @param {Station} station
 */
export function mount(root, station) {
  const time = spanChooser(SHIFTS, readAddress(), () => station.ward.now());
  const form = h(
    "form",
    { class: "filters", "aria-label": "Span", onsubmit: (/** @type {Event} */ event) => event.preventDefault() },
    ...time.fields,
  );
  const problem = h("p", { class: "history-problem", role: "alert" });
  const sheet = h("div", { class: "shift-sheet", tabindex: "-1" });
  const printer = h("button", { type: "button", class: "button", onclick: () => print() }, "Print");
  root.append(
    h(
      "div",
      { class: "history shift" },
      h("header", { class: "history-head" }, h("h1", {}, "Shift summary"), printer),
      form,
      problem,
      sheet,
    ),
  );

  const reload = keepFresh(station, {
    settleMs: SETTLE_MS,
    load: async () => loadShift(station, time.span()),
    show(shift) {
      setText(problem, "");
      redraw(sheet, shiftSheet(shift));
    },
    fail(cause) {
      setText(problem, sheet.hasChildNodes() ? `This summary may be out of date. ${cause}` : cause);
    },
  });
  form.addEventListener("change", () => {
    pushAddress(new URLSearchParams(time.choices()));
    sheet.replaceChildren();
    reload();
  });
}

/**
 * @param {Station} station
 * @param {Span} asked
 */
async function loadShift(station, asked) {
  if (!(Number.isFinite(asked.from) && asked.from < station.ward.now())) {
    throw new Error("The range needs a start in the past.");
  }
  const [{ beds = [] }, raised, active, trends] = await Promise.all([
    station.api.get("/v1/beds"),
    listAll(station, { allAdmissions: true, startTime: isoTime(asked.from - LOOK_BACK), endTime: isoTime(asked.to) }),
    listAll(station, { activeOnly: true }),
    loadTrends(station, asked),
  ]);
  const alarms = [...new Map([...raised, ...active].map((alarm) => [alarm.id, alarm])).values()];

  // The station knows the daemon's clock only roughly, and must not take the newest alarm to be in the future.
  const times = [
    ...alarms.map((alarm) => alarm.raiseTime),
    ...beds.flatMap((/** @type {Bed} */ bed) => bed.admission?.time ?? []),
  ];
  const madeAt = times.reduce((latest, time) => Math.max(latest, Date.parse(time) + 1), station.ward.now());
  const span = { from: asked.from, to: Math.min(asked.to, madeAt) };
  return { span, stays: staysOf(alarms, beds, span), trends, madeAt };
}

/**
 * @param {Station} station
 * @param {Span} span
 * @returns {Promise<Map<string, Trends>>} By admission.
 */
async function loadTrends(station, span) {
  const back = Math.min(station.ward.now() - span.from, TRENDS_KEPT) / 1000;
  const stepSeconds = 10 * Math.ceil(back / TREND_STEPS / 10);
  const { beds = [] } = await station.api.get("/v1/beds:listTrends", {
    seconds: Math.max(stepSeconds, Math.ceil(back)),
    stepSeconds,
  });
  return new Map(beds.map((/** @type {any} */ bed) => [bed.admissionId, bed.trends]));
}
