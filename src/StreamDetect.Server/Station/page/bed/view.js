/** @import { Mount, Station } from "../lib/types.js" */
import { electrodeMap } from "../draw/electrode-map.js";
import { h, setText } from "../lib/dom.js";
import { nothingShown, refill, showFacts } from "../lib/panels.js";
import { plain, stateName } from "../lib/words.js";
import { bedActions } from "../ward/bed-actions.js";
import { bedAlarms } from "./bed-alarms.js";
import { bedFacts } from "./bed-facts.js";
import { BedTrends } from "./bed-trends.js";
import { LiveEeg } from "./live-eeg.js";

/** @type {Mount} */
export function mount(root, station, name) {
  const { ward, signal } = station;
  const state = h("span", { class: "badge" });
  const facts = h("dl", { class: "facts-row" });
  const problem = h("p", { class: "bed-problem" });
  const actions = h("div", { class: "head-actions" }, bedActions(name, station));
  const body = h("div", { class: "bed-body" });
  root.classList.add("bed-view");
  root.append(h("div", { class: "view-head" }, h("h1", plain(name)), state, facts, actions), problem, body);

  let stay = new AbortController();
  function show() {
    const bed = ward.beds.get(name);
    setText(state, !ward.isLive ? "State unknown" : bed ? stateName(bed.state) : "No such bed");
    setText(problem, ward.isLive && bed?.admission ? plain(bed.problem) : "");
    showFacts(facts, bed ? bedFacts(bed) : {});
    facts.classList.toggle("is-stale", !ward.isLive || bed?.state !== "BED_STATE_ANALYSING");
    actions.hidden = !bed;

    // Everything below the heading belongs to one admission, and goes with it.
    const admissionId = bed?.admission?.id;
    const absence = bed
      ? ["Not monitored: the bed is vacant", "Admit a patient to start monitoring."]
      : ward.isLive
        ? ["There is no such bed", "It may have been removed. This page shows it if it comes back."]
        : ["Not live: no link to the daemon", "This page shows the bed as soon as there is one."];
    refill(body, admissionId ?? absence, () => {
      stay.abort();
      stay = new AbortController();
      if (!admissionId) return [nothingShown(absence[0], absence[1])];
      return admissionPanels(name, admissionId, Object.create(station, { signal: { value: stay.signal } }));
    });
  }

  signal.addEventListener("abort", () => stay.abort());
  ward.addEventListener("change", show, { signal });
  show();
}

/**
 * @param {string} name
 * @param {string} admissionId
 * @param {Station} station
 */
function admissionPanels(name, admissionId, station) {
  const trends = new BedTrends(name, admissionId, station);
  const alarms = bedAlarms(name, admissionId, station, (recent) => trends.mark(recent));
  return [
    h("div", { class: "main-column" }, new LiveEeg(name, station).element, trends.element),
    h("div", { class: "side-column" }, electrodePanel(name, station), alarms),
  ];
}

/**
 * @param {string} name
 * @param {Station} station
 */
function electrodePanel(name, { ward, signal }) {
  const map = h("div");
  function show() {
    const { electrodes = [], badElectrodes = [], state = "" } = ward.beds.get(name) ?? {};
    const isKnown = ward.isLive && state !== "BED_STATE_STREAM_LOST" && electrodes.length + badElectrodes.length > 0;
    refill(map, [isKnown, electrodes, badElectrodes], () => [
      isKnown ? electrodeMap(electrodes, badElectrodes) : h("p", { class: "dim" }, "Not known without live EEG."),
    ]);
  }
  ward.addEventListener("change", show, { signal });
  show();
  return h("div", { class: "panel" }, h("h2", { class: "panel-title" }, "Electrodes"), map);
}
