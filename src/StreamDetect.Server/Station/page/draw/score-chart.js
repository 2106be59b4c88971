import { h } from "../lib/dom.js";
import { clamp, timeTicks } from "./scales.js";
import { Surface } from "./surface.js";

/**
 * @typedef {object} ScoreScene
 * @property {{ seconds: number, score: number }[]} scores
 * @property {number} seconds The whole length.
 * @property {{ seconds: number, label: string }[]} moments
 * @property {{ start: number, seconds: number }} page The part whose EEG is shown.
 * @property {number} [threshold]
 * @property {(seconds: number) => string} formatSeconds
 */

/** The score over a clip, which also steers the page of EEG. */
export class ScoreChart {
  #surface = new Surface("score-canvas", () => this.#draw());
  /** @type {ScoreScene} */
  #scene = { scores: [], seconds: 1, moments: [], page: { start: 0, seconds: 0 }, formatSeconds: String };
  #plot = { x: 76, y: 16, width: 1, height: 1 };

  /** @param {(start: number) => void} moveTo */
  constructor(moveTo) {
    this.element = h(
      "div",
      { class: "score-chart", role: "slider", tabindex: "0", "aria-label": "Place in the clip", "aria-valuemin": "0" },
      this.#surface.canvas,
    );
    /** @param {MouseEvent} event */
    const follow = (event) => {
      const share = (this.#surface.pointerX(event) - this.#plot.x) / this.#plot.width;
      moveTo(share * this.#scene.seconds - this.#scene.page.seconds / 2);
    };
    this.element.addEventListener("click", follow);
    this.element.addEventListener("mousemove", (event) => event.buttons === 1 && follow(event));
  }

  /** @param {ScoreScene} scene */
  show(scene) {
    this.#scene = scene;
    const { scores, seconds, page, formatSeconds } = scene;
    const peak = scores.reduce((best, next) => (next.score > best.score ? next : best), { seconds: 0, score: 0 });
    this.#surface.describe(
      `Seizure score over the clip. Its highest is ${peak.score.toFixed(2)}, at ${formatSeconds(peak.seconds)}.`,
    );
    this.element.setAttribute("aria-valuemax", String(Math.ceil(seconds)));
    this.element.setAttribute("aria-valuenow", String(Math.round(page.start)));
    this.element.setAttribute("aria-valuetext", formatSeconds(page.start));
    this.#surface.paint();
  }

  /** @param {number} seconds */
  #x(seconds) {
    return this.#plot.x + clamp(seconds / (this.#scene.seconds || 1), 0, 1) * (this.#plot.width - 1);
  }

  /** @param {number} score */
  #y(score) {
    return this.#plot.y + (1 - score) * this.#plot.height;
  }

  #draw() {
    const surface = this.#surface;
    const { colours } = surface;
    const { seconds, moments, page, threshold, formatSeconds } = this.#scene;
    this.#plot = { ...this.#plot, width: surface.width - this.#plot.x, height: surface.height - 36 };
    const { x, y, width, height } = this.#plot;
    surface.write("Score", 0, y + height / 2, { colour: colours.text, bold: true });
    surface.write("1", x - 6, y + 3, { align: "right" });
    surface.write("0", x - 6, y + height - 3, { align: "right" });
    surface.fill(x, y, width, height, colours.text, 0.04);
    for (const tick of timeTicks(0, seconds, width / 80)) {
      surface.fill(this.#x(tick), y, 0, height + 3, colours.line);
      if (this.#x(tick) < x + width - 26) {
        surface.write(formatSeconds(tick), this.#x(tick), y + height + 12, { align: "center" });
      }
    }
    this.#drawScores();
    if (threshold) {
      const line = this.#y(threshold);
      surface.dashAcross(this.#plot, line, colours["text-dim"]);
      surface.write(`threshold ${threshold.toFixed(2)}`, x + 6, line + (threshold > 0.5 ? 10 : -9));
    }
    for (const [index, moment] of moments.entries()) {
      const at = this.#x(moment.seconds);
      surface.fill(at, 2, 1, y + height - 2, colours.text, 0.8);
      surface.write(moment.label, at + (index === 0 ? -4 : 5), 7, {
        colour: colours.text,
        align: index === 0 ? "right" : "left",
      });
    }
    const [left, right] = [this.#x(page.start), this.#x(page.start + page.seconds)];
    surface.fill(left, y, right - left, height, colours.accent, 0.18);
    surface.fill(left, y + height - 1, right - left, 3, colours.accent);
  }

  // A window that could not be scored breaks the line.
  #drawScores() {
    const { pen, colours } = this.#surface;
    const points = this.#scene.scores;
    const hops = points.slice(1).map((point, index) => point.seconds - points[index].seconds);
    const usualHop = hops.toSorted((a, b) => a - b)[Math.floor(hops.length / 2)];
    const breaks = points.flatMap((_, index) => (index === 0 || hops[index - 1] > 1.5 * usualHop ? [index] : []));
    for (const [place, first] of breaks.entries()) {
      const stretch = points.slice(first, breaks[place + 1]);
      pen.beginPath();
      pen.moveTo(this.#x(stretch[0].seconds) - 1, this.#y(stretch[0].score));
      for (const point of stretch) {
        pen.lineTo(this.#x(point.seconds), this.#y(point.score));
      }
      pen.strokeStyle = pen.fillStyle = colours.text;
      pen.lineWidth = 1.5;
      pen.lineJoin = "round";
      pen.stroke();
      pen.lineTo(this.#x(stretch[stretch.length - 1].seconds), this.#y(0));
      pen.lineTo(this.#x(stretch[0].seconds), this.#y(0));
      pen.globalAlpha = 0.12;
      pen.fill();
      pen.globalAlpha = 1;
    }
  }
}
