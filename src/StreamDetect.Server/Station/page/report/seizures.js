/** @import { Report, ReportSeizure } from "./types.js" */
import { h } from "../lib/dom.js";
import { duration, plain } from "../lib/words.js";
import { seizureReview } from "../review/seizure-review.js";
import { packedReader } from "./packed-eeg.js";
import { counted, elapsed, panel, recordedAt, table } from "./parts.js";

const MOST_CHANNELS = 4;

/**
 * The list of seizures, and the review of one at a time: hundreds at once would not fit in memory.
 * @param {Report} report With at least one seizure.
 */
export function seizureBrowser(report) {
  const { seizures } = report;
  const buttons = seizures.map((_, at) =>
    h("button", { type: "button", class: "button", onclick: () => open(at) }, `Seizure ${at + 1}`),
  );
  const rows = seizures.map((seizure, at) => [
    buttons[at],
    elapsed(onsetOf(seizure)),
    recordedAt(report, onsetOf(seizure)),
    duration(seizure.clip.endSeconds - seizure.clip.onsetSeconds),
    seizure.score.toFixed(2),
    seizure.channels.slice(0, MOST_CHANNELS).map(plain).join(", ") +
      (seizure.channels.length > MOST_CHANNELS ? ` and ${seizure.channels.length - MOST_CHANNELS} more` : ""),
    eegKept(seizure),
  ]);
  const list = panel(
    "Seizures",
    leftOut(seizures),
    table("Seizures", ["Review", "Onset", "Clock time", "Length", "Score", "Strongest channels", "EEG"], rows),
  );

  const heading = h("h2", { tabindex: "-1", "aria-live": "polite" });
  const note = h("p", { class: "dim" });
  const previous = h("button", { type: "button", class: "button", onclick: () => show(shown - 1) }, "Previous seizure");
  const next = h("button", { type: "button", class: "button", onclick: () => show(shown + 1) }, "Next seizure");
  const holder = h("div");
  const review = h(
    "section",
    { class: "report-review" },
    h("div", { class: "toolbar" }, heading, note, seizures.length > 1 && [previous, next]),
    holder,
  );
  let shown = 0;
  let leaving = new AbortController();

  /** @param {number} at */
  function show(at) {
    const seizure = seizures[at];
    if (!seizure) return;
    leaving.abort();
    leaving = new AbortController();
    buttons[shown].ariaPressed = "false";
    buttons[at].ariaPressed = "true";
    shown = at;
    previous.ariaDisabled = String(at === 0);
    next.ariaDisabled = String(at === seizures.length - 1);
    heading.textContent = `Seizure ${at + 1} of ${seizures.length}, at ${elapsed(onsetOf(seizure))}`;
    note.textContent = excerptNote(seizure);
    holder.replaceChildren(
      seizureReview({
        clip: { ...seizure.clip, startTime: "", complete: true, truncated: false },
        readSignal: seizure.excerpt ? packedReader(seizure.excerpt.eeg, seizure.fromSeconds) : async () => undefined,
        threshold: report.models[seizure.model].threshold,
        formatSeconds: (seconds) => elapsed(seizure.fromSeconds + seconds),
        heading: "h3",
        signal: leaving.signal,
      }),
    );
  }

  /** @param {number} at */
  function open(at) {
    show(at);
    heading.focus({ preventScroll: true });
    review.scrollIntoView();
  }

  for (const button of buttons) button.ariaPressed = "false";
  show(0);
  return { elements: [list, review], open };
}

/** @param {ReportSeizure} seizure */
export function onsetOf(seizure) {
  return seizure.fromSeconds + seizure.clip.onsetSeconds;
}

/** @param {ReportSeizure} seizure */
function eegKept({ excerpt, clip }) {
  if (!excerpt) return "Left out";
  return excerpt.fromSeconds > 0 || excerpt.untilSeconds < clip.durationSeconds ? "Shortened" : "Whole";
}

/** @param {ReportSeizure} seizure */
function excerptNote(seizure) {
  const { excerpt, fromSeconds } = seizure;
  if (!excerpt) return "Its EEG was left out, to keep this file small.";
  const span = `${elapsed(fromSeconds + excerpt.fromSeconds)} to ${elapsed(fromSeconds + excerpt.untilSeconds)}`;
  return eegKept(seizure) === "Whole" ? "" : `To keep this file small, it holds the EEG from ${span} only.`;
}

/** @param {ReportSeizure[]} seizures */
function leftOut(seizures) {
  const count = (/** @type {string} */ kept) => seizures.filter((seizure) => eegKept(seizure) === kept).length;
  const parts = [
    count("Shortened") > 0 && `shortened around the onset for ${counted(count("Shortened"), "seizure")}`,
    count("Left out") > 0 && `left out for the ${count("Left out")} with the lowest scores`,
  ].filter(Boolean);
  return (
    parts.length > 0 &&
    h("p", { class: "report-left-out" }, `To keep this file small, the EEG is ${parts.join(", and ")}.`)
  );
}
