/** @import { Child } from "../lib/dom.js" */
/** @import { Bed, Station } from "../lib/types.js" */
import { reason } from "../lib/api.js";
import { h, setText } from "../lib/dom.js";
import { plain } from "../lib/words.js";
import { choice, labelled, openDialog } from "../shell/dialog.js";
import { pauseButton } from "../shell/pause-button.js";

const STANDBY_TIMES = [
  ["900s", "15 minutes"],
  ["3600s", "1 hour"],
  ["14400s", "4 hours"],
  ["", "Until someone resumes it"],
];

/**
 * What a clinician can do to a bed. It follows the bed's state by itself.
 * @param {string} bedName
 * @param {Station} station
 */
export function bedActions(bedName, station) {
  const { ward } = station;
  const name = plain(bedName);
  /** @type {(verb: string, fields?: object) => Promise<unknown>} */
  const post = (verb, fields) => station.api.post(`/v1/beds:${verb}`, { bed: bedName, user: station.user, ...fields });

  /**
   * @param {Bed} bed
   * @param {string} label
   * @param {Child[]} content
   * @param {() => Promise<unknown>} act
   */
  function ask(bed, label, content, act) {
    const dialog = openDialog(`${label}: ${name}`, content, {
      label,
      run() {
        if (ward.beds.get(bedName)?.admission?.id === bed.admission?.id) return act();
        throw new Error("Someone has changed this bed's patient meanwhile. Cancel, and look again.");
      },
    });
    const close = () => dialog.close();
    station.signal.addEventListener("abort", close);
    dialog.addEventListener("close", () => station.signal.removeEventListener("abort", close));
  }

  /** @param {Bed} bed */
  function admit(bed) {
    const label = h("input", { maxlength: 64, autocomplete: "off" });
    const warning = bed.admission && h("p", "This discharges the present patient, and clears their alarms and trends.");
    ask(bed, "Admit", [warning, labelled("Label (optional, shown on the ward)", label)], () =>
      post("admit", { label: label.value }),
    );
  }

  /** @param {Bed} bed */
  function standby(bed) {
    if (bed.standby)
      return post("endStandby").catch((error) => station.notify(`Monitoring was not resumed. ${reason(error)}`));
    const time = choice(STANDBY_TIMES);
    const warning = h("p", "No seizure is detected on a bed in standby.");
    ask(bed, "Start standby", [warning, labelled("For", time)], () =>
      post("startStandby", { duration: time.value || undefined }),
    );
  }

  /** @param {Bed} bed */
  function sensitivity(bed) {
    const levels = bed.sensitivityChoices.map((level) => [level, plain(level)]);
    const level = choice([["", "As configured"], ...levels], bed.sensitivity);
    const note = h(
      "p",
      "A higher sensitivity misses fewer seizures, and gives more false alarms. It holds until the discharge.",
    );
    ask(bed, "Set sensitivity", [note, labelled("Sensitivity", level)], () =>
      post("setSensitivity", { sensitivity: level.value }),
    );
  }

  /** @param {Bed} bed */
  function discharge(bed) {
    const patient = bed.admission?.label ? ` of ${plain(bed.admission.label)}` : "";
    ask(bed, "Discharge", [h("p", `Monitoring${patient} stops, and all of the bed's alarms clear.`)], () =>
      post("discharge"),
    );
  }

  /** @param {Bed} bed */
  function remove(bed) {
    ask(bed, "Remove", [h("p", "The bed leaves the ward until its stream comes back.")], () => post("remove"));
  }

  /** @type {[(bed: Bed) => unknown, (bed: Bed) => string | false | undefined][]} */
  const actions = [
    [
      sensitivity,
      (bed) =>
        bed.admission && bed.sensitivityChoices.length > 0 && `Sensitivity: ${plain(bed.sensitivity || "default")}`,
    ],
    [standby, (bed) => bed.admission && (bed.standby ? "Resume monitoring" : "Standby…")],
    [admit, () => "Admit…"],
    [discharge, (bed) => bed.admission && "Discharge…"],
    [remove, (bed) => !bed.admission && !bed.streamInReach && station.may("admin") && "Remove…"],
  ];
  const buttons = actions.map(([act]) => {
    const onclick = () => {
      const bed = ward.beds.get(bedName);
      if (bed && ward.isLive) act(bed);
    };
    return h("button", { class: "button", onclick });
  });
  const element = h(
    "div",
    { class: "toolbar", role: "group", "aria-label": "Bed actions" },
    pauseButton(station, bedName),
    buttons,
  );

  function render() {
    const bed = ward.beds.get(bedName);
    element.hidden = !bed || !station.may("clinician");
    actions.forEach(([, describe], index) => {
      const words = bed && describe(bed);
      buttons[index].hidden = !words;
      buttons[index].ariaDisabled = String(!ward.isLive);
      setText(buttons[index], words || "");
    });
  }
  ward.addEventListener("change", render, { signal: station.signal });
  render();
  return element;
}
