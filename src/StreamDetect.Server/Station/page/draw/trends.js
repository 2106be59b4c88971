/** @import { Trends } from "../lib/types.js" */
import { h } from "../lib/dom.js";
import { clockTime } from "../lib/words.js";
import { clamp, timeTicks } from "./scales.js";
import { SPECTRUM_DECIBELS, SPECTRUM_GRADIENT } from "./spectrogram.js";
import { Surface } from "./surface.js";
import { trendRows } from "./trend-rows.js";

const TITLE_PIXELS = 92;
const MARK_PIXELS = 24;
const TREND_HINT = "Point at the trends, or use the arrow keys, to read their values.";

/**
 * Times are milliseconds since 1970.
 * @typedef {{ time: number, label: string, href?: string }} TrendMark
 * @typedef {object} TrendOptions
 * @property {(time: number) => string} [formatTime]
 * @property {TrendMark[]} [marks] One without an href calls onPick.
 * @property {(time: number, mark?: TrendMark) => void} [onPick] Called for a click or Enter.
 * @property {number} [spanSeconds] How far the axis reaches back from the last step. All steps by default.
 */

/** Seizure probability, spikes, and each side's spectrogram and aEEG, on one time axis. */
export function trendsPanel() {
  return new TrendsPanel();
}

class TrendsPanel {
  #surface = new Surface("trends-canvas", () => this.#draw());
  #readout = h("span", { class: "trends-readout" }, TREND_HINT);
  #marks = h("div", { class: "trend-marks" });
  #rows = trendRows({});
  /** @type {TrendOptions} */
  #options = {};
  #axis = { start: 0, step: 1, steps: 0, from: 0, to: 1 };
  #plot = { x: 0, y: 0, width: 0, height: 0 };
  /** @type {number | undefined} */
  #cursorTime;
  #shownMarks = "";

  constructor() {
    const ramp = h("span", { class: "spectrum-ramp" });
    ramp.style.background = SPECTRUM_GRADIENT;
    const { lowest, highest } = SPECTRUM_DECIBELS;
    this.slider = h(
      "div",
      { class: "trends-slider", role: "slider", tabindex: "0", "aria-label": "Moment in the trends" },
      this.#surface.canvas,
    );
    this.element = h(
      "div",
      { class: "trends" },
      h("div", { class: "trends-plot" }, this.slider, this.#marks),
      h(
        "div",
        { class: "trends-foot" },
        this.#readout,
        h("span", { class: "spectrum-key" }, `Power −${-lowest}`, ramp, `${highest} dB (µV²/Hz)`),
      ),
    );
    this.slider.addEventListener("pointermove", (event) => this.#point(this.#timeAt(event)));
    this.slider.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.#point(undefined));
    this.slider.addEventListener("blur", () => this.#point(undefined));
    this.slider.addEventListener("click", (event) => {
      this.#point(this.#timeAt(event));
      this.#options.onPick?.(this.#timeAt(event));
    });
    this.slider.addEventListener("keydown", (event) => this.#press(event));
    this.show({});
  }

  /**
   * @param {Partial<Trends>} trends
   * @param {TrendOptions} [options]
   */
  show(trends, options = {}) {
    const scores = trends.seizureScores ?? [];
    const [start, step] = [Date.parse(trends.startTime ?? "") || 0, (trends.stepSeconds || 10) * 1000];
    const to = start + scores.length * step;
    const from = to - (options.spanSeconds ? options.spanSeconds * 1000 : Math.max(1, scores.length) * step);
    this.#axis = { start, step, steps: scores.length, from, to };
    this.#rows = trendRows(trends);
    this.#options = options;

    const highest = scores.reduce((most, score) => Math.max(most, score), -1);
    const peak = `${highest.toFixed(2)}, at ${this.#format(start + scores.indexOf(highest) * step)}`;
    this.#surface.describe(
      highest < 0
        ? "Trends: no seizure probability yet."
        : `Trends from ${this.#format(from)} to ${this.#format(to)}. The highest seizure probability is ${peak}.`,
    );
    this.#point(this.#cursorTime);
  }

  /** @param {number} time */
  #format(time) {
    return (this.#options.formatTime ?? clockTime)(time);
  }

  /** @param {number} time */
  #x(time) {
    return this.#plot.x + ((time - this.#axis.from) / (this.#axis.to - this.#axis.from)) * this.#plot.width;
  }

  /** @param {MouseEvent} event */
  #timeAt(event) {
    const share = clamp((this.#surface.pointerX(event) - this.#plot.x) / this.#plot.width, 0, 1);
    return this.#axis.from + share * (this.#axis.to - this.#axis.from);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { step, from, to } = this.#axis;
    const time = this.#cursorTime ?? to - step / 2;
    const stride = event.shiftKey ? 10 * step : step;
    const next = { ArrowLeft: time - stride, ArrowRight: time + stride, Home: from, End: to, Enter: time }[event.key];
    if (next !== undefined && !event.altKey && !event.metaKey) {
      event.preventDefault();
      this.#point(next);
      if (event.key === "Enter") {
        this.#options.onPick?.(next);
      }
    }
  }

  /** @param {number | undefined} time */
  #point(time) {
    const { start, step, from, to } = this.#axis;
    const index = Math.floor((clamp(time ?? to, from, to - 1) - start) / step);
    const values = index < 0 ? [] : this.#rows.map((row) => row.read(index)).filter(Boolean);
    const words = [this.#format(start + index * step), ...(values.length > 0 ? values : ["no values"])].join(" · ");
    this.#cursorTime = time === undefined ? undefined : start + (index + 0.5) * step;
    this.#readout.textContent = time === undefined ? TREND_HINT : words;
    const percent = clamp((100 * (start + index * step - from)) / (to - from), 0, 100);
    this.slider.setAttribute("aria-valuenow", percent.toFixed(1));
    this.slider.setAttribute("aria-valuetext", words);
    this.#surface.paint();
  }

  #draw() {
    const surface = this.#surface;
    const { colours } = surface;
    const { start, step, steps } = this.#axis;
    const plot = {
      x: TITLE_PIXELS,
      y: MARK_PIXELS,
      width: surface.width - TITLE_PIXELS,
      height: surface.height - MARK_PIXELS - 18,
    };
    this.#plot = plot;
    const weights = this.#rows.reduce((sum, row) => sum + row.weight, 0);
    const ticks = steps > 0 ? this.#ticks() : [];
    let y = plot.y;
    for (const row of this.#rows) {
      const box = { ...plot, y, height: (plot.height * row.weight) / weights - 6 };
      const middle = y + box.height / 2;
      surface.write(row.title[0], 0, middle - 7, { colour: colours.text, bold: true });
      surface.write(row.title[1], 0, middle + 7, { colour: colours[row.side ?? "text-dim"] });
      for (const [share, label] of row.scale) {
        surface.write(label, plot.x - 5, y + 5 + (1 - share) * (box.height - 9), { align: "right" });
      }
      surface.fill(box.x, y, box.width, box.height, colours.text, 0.04);
      for (const tick of ticks) {
        surface.fill(this.#x(tick), y, 0, box.height, colours.line);
      }
      if (steps > 0) {
        surface.within(box, () => row.draw(surface, box, (index) => this.#x(start + index * step)));
      }
      y += box.height + 6;
    }
    for (const tick of ticks.filter((time) => this.#x(time) < surface.width - 24)) {
      const label = this.#options.formatTime?.(tick) ?? clockTime(tick).replace(/:00$/, "");
      surface.write(label, this.#x(tick), y + 6, { align: "center" });
    }
    this.#drawMarks();
    if (this.#cursorTime !== undefined) {
      surface.fill(this.#x(this.#cursorTime), plot.y, 1, plot.height - 6, colours.text);
    }
  }

  // Round on the local clock; or, where the caller has its own times, from the start.
  #ticks() {
    const { start, from, to } = this.#axis;
    const zero = this.#options.formatTime ? start : new Date(from).setHours(0, 0, 0, 0);
    return timeTicks((from - zero) / 1000, (to - zero) / 1000, this.#plot.width / 80).map((tick) => zero + tick * 1000);
  }

  #drawMarks() {
    const { from, to, step } = this.#axis;
    const plot = this.#plot;
    const marks = (this.#options.marks ?? []).filter(({ time }) => time >= from && time <= to + step);
    const placed = [];
    let free = plot.x + plot.width;
    for (const mark of marks.toSorted((a, b) => b.time - a.time)) {
      const x = Math.min(this.#x(mark.time), plot.x + plot.width - 1);
      this.#surface.fill(x, plot.y - 5, 1, plot.height - 1, this.#surface.colours.text, 0.55);

      // A crowded mark steps aside. One that would stray keeps only its line.
      const left = Math.min(x - MARK_PIXELS / 2, free - MARK_PIXELS);
      if (x - left < 2 * MARK_PIXELS) {
        placed.unshift({ mark, left });
        free = left;
      }
    }

    // The links stay while they are the same, so that the focus does.
    const shown = JSON.stringify(placed.map(({ mark }) => [mark.label, mark.href ?? mark.time]));
    if (shown !== this.#shownMarks) {
      this.#shownMarks = shown;
      this.#marks.replaceChildren(...placed.map(({ mark }) => this.#markLink(mark)));
    }
    for (const [index, { left }] of placed.entries()) {
      /** @type {HTMLElement} */ (this.#marks.children[index]).style.left = `${left}px`;
    }
  }

  /** @param {TrendMark} mark */
  #markLink(mark) {
    const common = { class: "trend-mark", title: mark.label, "aria-label": mark.label };
    return mark.href
      ? h("a", { ...common, href: mark.href })
      : h("button", { ...common, type: "button", onclick: () => this.#options.onPick?.(mark.time, mark) });
  }
}
