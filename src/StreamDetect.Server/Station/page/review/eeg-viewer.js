import { EegPage } from "../draw/eeg-page.js";
import { clamp } from "../draw/scales.js";
import { h, setText } from "../lib/dom.js";

const MICROVOLTS_PER_MILLIMETRE = [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200];
const PAGE_SECONDS = [2, 5, 10, 15, 20, 30, 60];

// The last choice holds for the next view.
const chosenScales = { gain: innerHeight < 900 ? 15 : 10, seconds: innerWidth < 700 ? 5 : innerWidth < 1500 ? 10 : 15 };

/**
 * @param {string} text
 * @param {string} label
 * @param {() => void} onclick
 */
export function viewerButton(text, label, onclick) {
  return h("button", { class: "button", type: "button", title: label, "aria-label": label, onclick }, text);
}

/** A page of EEG with its gain, time base and keys, and a notice for whenever it is not what it seems. */
export class EegViewer {
  gain = chosenScales.gain;
  seconds = chosenScales.seconds;
  #page = new EegPage();
  #gainText = h("span", { class: "eeg-setting" });
  #secondsText = h("span", { class: "eeg-setting" });
  #headline = h("strong", { role: "status" });
  #detail = h("span");
  #frame;
  #onScale;

  /**
   * @param {object} parts
   * @param {HTMLElement} parts.title
   * @param {HTMLElement[]} parts.controls
   * @param {Record<string, (event: KeyboardEvent) => void>} parts.keys
   * @param {() => void} parts.onScale
   */
  constructor({ title, controls, keys, onScale }) {
    this.#onScale = onScale;
    this.#frame = h(
      "div",
      { class: "eeg-frame", tabindex: "0", role: "group", "aria-label": "EEG. Arrow keys move it and set the gain." },
      this.#page.surface.canvas,
      h("p", { class: "eeg-notice" }, this.#headline, this.#detail),
    );
    const [smaller, larger] = [() => this.#rescale(1, 0), () => this.#rescale(-1, 0)];
    const [longer, shorter] = [() => this.#rescale(0, 1), () => this.#rescale(0, -1)];
    this.element = h(
      "div",
      { class: "panel eeg-viewer" },
      h(
        "div",
        { class: "view-bar" },
        title,
        h("div", { class: "control-group" }, ...controls),
        h(
          "div",
          { class: "control-group" },
          viewerButton("−", "Smaller traces (↓)", smaller),
          this.#gainText,
          viewerButton("+", "Larger traces (↑)", larger),
        ),
        h(
          "div",
          { class: "control-group" },
          viewerButton("−", "Fewer seconds a page (−)", shorter),
          this.#secondsText,
          viewerButton("+", "More seconds a page (+)", longer),
        ),
      ),
      this.#frame,
    );

    /** @type {typeof keys} */
    const actions = { ArrowUp: larger, ArrowDown: smaller, "+": longer, "=": longer, "-": shorter, ...keys };
    this.element.addEventListener("keydown", (event) => {
      const isButtonsOwn = event.key === " " && event.target instanceof HTMLButtonElement;
      if (Object.hasOwn(actions, event.key) && !isButtonsOwn && !event.ctrlKey && !event.altKey && !event.metaKey) {
        event.preventDefault();
        actions[event.key](event);
      }
    });
    this.#showScales();
  }

  /**
   * @param {Omit<import("../draw/eeg-page.js").EegScene, "seconds" | "microvoltsPerMillimetre">} scene
   * @param {string} description
   */
  show(scene, description) {
    const channels = `${scene.eeg.channels.length} bipolar channels, negative up, ${this.seconds} seconds a page`;
    this.#page.surface.describe(scene.eeg.runs.length > 0 ? `${description} ${channels}.` : "No EEG.");
    this.#page.show({ ...scene, seconds: this.seconds, microvoltsPerMillimetre: this.gain });
  }

  /**
   * @param {"none" | "banner" | "cover"} kind A banner leaves the traces readable. A cover does not.
   */
  notice(kind, headline = "", detail = "") {
    if (this.#frame.dataset.notice !== kind) {
      this.#frame.dataset.notice = kind;
    }
    setText(this.#headline, headline);
    setText(this.#detail, detail);
  }

  /**
   * @param {number} gainSteps
   * @param {number} secondsSteps
   */
  #rescale(gainSteps, secondsSteps) {
    /** @type {(choices: number[], value: number, steps: number) => number} */
    const step = (choices, value, steps) => choices[clamp(choices.indexOf(value) + steps, 0, choices.length - 1)];
    this.gain = chosenScales.gain = step(MICROVOLTS_PER_MILLIMETRE, this.gain, gainSteps);
    this.seconds = chosenScales.seconds = step(PAGE_SECONDS, this.seconds, secondsSteps);
    this.#showScales();
    this.#onScale();
  }

  #showScales() {
    this.#gainText.textContent = `${this.gain} µV/mm`;
    this.#secondsText.textContent = `${this.seconds} s`;
  }
}
