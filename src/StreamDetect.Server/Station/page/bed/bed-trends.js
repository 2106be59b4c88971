/** @import { Alarm, Station, Trends } from "../lib/types.js" */
import { trendsPanel } from "../draw/trends.js";
import { reason } from "../lib/api.js";
import { h, setText } from "../lib/dom.js";
import { BURDEN_KINDS, SEIZURE } from "../lib/kinds.js";
import { poll } from "../lib/poll.js";
import { clockTime, duration, kindName } from "../lib/words.js";

const HOUR = 3600;
const SPANS = [600, 1800, HOUR, 2 * HOUR, 4 * HOUR, 8 * HOUR, 12 * HOUR];
const MOST_STEPS = 1080;
const MARKED_KINDS = [SEIZURE, ...BURDEN_KINDS];

/** One admission's trends, with its seizure alarms marked. */
export class BedTrends {
  #panel = trendsPanel();
  #note = h("span", { class: "trends-note", role: "status" });
  #buttons = SPANS.map((span) =>
    h("button", { class: "button", type: "button", onclick: () => this.#choose(span) }, duration(span)),
  );
  /** @type {number | undefined} Until the user chooses, the span grows with the data, up to an hour. */
  #chosen;
  /** @type {Partial<Trends>} */
  #trends = {};
  /** @type {Alarm[]} */
  #alarms = [];
  #readNow;
  #readAt = { time: 0, analysedSeconds: 0 };

  /**
   * @param {string} bed
   * @param {string} admissionId
   * @param {Station} station
   */
  constructor(bed, admissionId, { api, ward, signal }) {
    this.element = h(
      "div",
      { class: "panel bed-trends" },
      h(
        "div",
        { class: "view-bar" },
        h("h2", { class: "panel-title" }, "Trends"),
        this.#note,
        h("div", { class: "control-group", role: "group", "aria-label": "Span of the trends" }, this.#buttons),
      ),
      this.#panel.element,
    );
    let fault = "";
    const showFault = () => {
      const cause = ward.isLive ? fault : "No link to the daemon.";
      setText(this.#note, cause && `Not up to date. ${cause}`);
      this.element.classList.toggle("is-stale", cause !== "");
    };
    ward.addEventListener("change", showFault, { signal });
    this.#readNow = poll(signal, async () => {
      const seconds = this.#chosen ?? HOUR;
      const stepSeconds = 10 * Math.ceil(seconds / MOST_STEPS / 10);
      try {
        /** @type {{ beds: { admissionId: string, trends: Trends }[] }} */
        const { beds } = await api.get("/v1/beds:listTrends", { bed, seconds, stepSeconds, sides: true });
        this.#trends = beds.find((found) => found.admissionId === admissionId)?.trends ?? {};
        this.#readAt = { time: ward.now(), analysedSeconds: ward.beds.get(bed)?.analysedSeconds ?? 0 };
        fault = "";
        this.#show();
      } catch (error) {
        fault = reason(error);
      }
      showFault();
      return fault ? 2000 : stepSeconds * 500;
    });
    this.#show();
  }

  /** @param {Alarm[]} alarms */
  mark(alarms) {
    this.#alarms = alarms.filter((alarm) => MARKED_KINDS.includes(alarm.kind));
    this.#show();
  }

  /** @param {number} span */
  #choose(span) {
    this.#chosen = span;
    this.#show();
    this.#readNow();
  }

  /**
   * Trends count samples, so a fast replay has put an alarm further back than the clock has.
   * @param {Alarm} alarm
   */
  #timeInTrends({ raiseTime, seizure }) {
    const secondsAgo = seizure ? this.#readAt.analysedSeconds - seizure.raisedSeconds : 0;
    const bySamples = secondsAgo > 0 ? this.#readAt.time - secondsAgo * 1000 : Number.POSITIVE_INFINITY;
    return Math.min(Date.parse(raiseTime), bySamples);
  }

  #show() {
    const { seizureScores = [], stepSeconds = 0 } = this.#trends;
    const first = seizureScores.findIndex((score) => score >= 0);
    const filledSeconds = first < 0 ? 0 : (seizureScores.length - first) * stepSeconds;
    const spanSeconds = this.#chosen ?? SPANS.find((span) => span >= Math.min(filledSeconds, HOUR));
    for (const [index, button] of this.#buttons.entries()) {
      button.setAttribute("aria-pressed", String(SPANS[index] === spanSeconds));
    }
    const marks = this.#alarms.map((alarm) => ({
      time: this.#timeInTrends(alarm),
      label: `${kindName(alarm.kind)} alarm at ${clockTime(alarm.raiseTime)}`,
      href: `#/alarm/${encodeURIComponent(alarm.id)}`,
    }));
    this.#panel.show(this.#trends, { spanSeconds, marks });
  }
}
