/** @import { Ward } from "../lib/types.js" */
/** @import { Choice } from "./fields.js" */
import { h } from "../lib/dom.js";
import { PATIENT_KINDS, TECHNICAL_KINDS } from "../lib/kinds.js";
import { kindName, plain } from "../lib/words.js";
import { inBedOrder } from "./alarms.js";
import { field, select, setChoices } from "./fields.js";
import { isoTime, spanChooser } from "./span.js";

/** @type {Choice[]} */
const TIMES = [
  ["", "Any time"],
  ["1", "Last hour"],
  ["8", "Last 8 hours"],
  ["12", "Last 12 hours"],
  ["24", "Last 24 hours"],
  ["168", "Last 7 days"],
];

/** @type {Choice[]} */
const VERDICTS = [
  ["", "Any"],
  ["VERDICT_TRUE_ALARM", "True alarm"],
  ["VERDICT_FALSE_ALARM", "False alarm"],
  ["VERDICT_UNSPECIFIED", "Not reviewed"],
];

/** @type {Record<string, string[]>} */
const KIND_GROUPS = { "": [], patient: PATIENT_KINDS, technical: TECHNICAL_KINDS };

/**
 * @param {Ward} ward
 * @param {URLSearchParams} address
 */
export function historyFilters(ward, address) {
  /** @type {Choice[]} */
  const kinds = [
    ["", "All kinds"],
    ["patient", "All about the patient"],
    ["technical", "All technical"],
    ...[...PATIENT_KINDS, ...TECHNICAL_KINDS].map((kind) => /** @type {Choice} */ ([kind, kindName(kind)])),
  ];
  const bed = select("bed", [], null);
  const time = spanChooser(TIMES, address, () => ward.now());
  const kind = select("kind", kinds, address.get("kind"));
  const verdict = select("verdict", VERDICTS, address.get("verdict"));
  const earlier = h("input", { type: "checkbox", name: "earlier" });
  earlier.checked = address.get("earlier") === "1";

  /** @type {string[]} */
  let offered = [];

  /**
   * A bed that has left the ward still has a history, so the beds of the listed alarms are offered too.
   * @param {string[]} others
   * @param {string} chosen
   */
  function offerBeds(others, chosen = bed.value) {
    const names = inBedOrder(["", chosen, ...offered, ...ward.beds.keys(), ...others]);
    if (names.length !== offered.length) {
      offered = names;
      setChoices(
        bed,
        names.map((name) => [name, name ? plain(name) : "All beds"]),
        chosen,
      );
    }
  }
  offerBeds([], address.get("bed") ?? "");

  return {
    offerBeds,
    element: h(
      "form",
      { class: "filters", "aria-label": "Filters", onsubmit: (/** @type {Event} */ event) => event.preventDefault() },
      field("Bed", bed),
      ...time.fields,
      field("Kind", kind),
      field("Verdict", verdict),
      h("label", { class: "filter-check" }, earlier, "Include discharged patients"),
    ),
    choices: () => ({
      bed: bed.value,
      ...time.choices(),
      kind: kind.value,
      verdict: verdict.value,
      earlier: earlier.checked ? "1" : "",
    }),

    /** For ListAlarms. */
    query() {
      const { from, to } = time.span();
      return {
        bed: bed.value,
        startTime: isoTime(from),
        endTime: isoTime(to),
        kinds: KIND_GROUPS[kind.value] ?? [kind.value],
        verdicts: verdict.value ? [verdict.value] : [],
        allAdmissions: earlier.checked,
      };
    },
  };
}
