/** @import { SignalMarks } from "../lib/types.js" */
/** @import { Box } from "./surface.js" */
import { plain } from "../lib/words.js";
import { Eeg } from "./eeg.js";
import { TraceTiles } from "./eeg-traces.js";
import { timeTicks } from "./scales.js";
import { sideOf } from "./sites.js";
import { Surface } from "./surface.js";

const PIXELS_PER_MILLIMETRE = 96 / 25.4;
const CHAIN_GAP_ROWS = 0.6;
const TRACE_REACH_ROWS = 4;
const SIDE_LETTERS = { left: "L", right: "R", midline: "M" };
const SCALE_BAR_MICROVOLTS = [10, 20, 50, 100, 200, 500, 1000, 2000, 5000];

/**
 * @typedef {object} EegScene
 * @property {Eeg} eeg
 * @property {number} start The second at the left edge.
 * @property {number} seconds
 * @property {number} microvoltsPerMillimetre
 * @property {(seconds: number) => string} formatSeconds
 * @property {SignalMarks["seizures"]} [seizures]
 * @property {SignalMarks["spikes"]} [spikes]
 * @property {{ seconds: number, label: string }[]} [moments]
 * @property {string[]} [badElectrodes]
 * @typedef {{ name: string, side: keyof typeof SIDE_LETTERS, y: number, chain: number, isBad: boolean }} EegRow
 */

/** One page of EEG: chains of channels, negative up, on a grid of seconds. */
export class EegPage {
  surface = new Surface("eeg-canvas", () => this.#draw());
  #tiles = new TraceTiles();
  /** @type {EegScene} */
  #scene = { eeg: new Eeg(), start: 0, seconds: 10, microvoltsPerMillimetre: 10, formatSeconds: String };
  /** @type {Box} */
  #plot = { x: 0, y: 0, width: 0, height: 0 };

  /** @param {EegScene} scene */
  show(scene) {
    this.#scene = scene;
    this.surface.paint();
  }

  /** @param {number} seconds */
  #x(seconds) {
    const perSecond = this.#plot.width / this.#scene.seconds;
    return this.#plot.x + this.surface.snap(seconds * perSecond) - this.surface.snap(this.#scene.start * perSecond);
  }

  #draw() {
    const { surface } = this;
    const gutter = surface.snap(76);
    this.#plot = { x: gutter, y: 18, width: surface.width - gutter, height: surface.height - 38 };
    if (this.#scene.eeg.runs.length === 0 || this.#plot.width < 1 || this.#plot.height < 1) {
      return;
    }
    const { rows, rowHeight } = layOutRows(this.#scene, this.#plot);
    this.#drawLabels(rows, rowHeight);
    surface.within({ ...this.#plot, y: 0, height: surface.height }, () => {
      this.#drawGrid();
      this.#drawSpans();
      this.#drawTraces(rows, rowHeight);
      this.#drawSpikes(rows, rowHeight);
      this.#drawMoments();
      for (const row of rows.filter(({ isBad }) => isBad)) {
        surface.write("bad electrode", gutter + 6, row.y, { colour: surface.colours.text, bold: true, backed: true });
      }
    });
    this.#drawScaleBar();
  }

  /**
   * @param {EegRow[]} rows
   * @param {number} rowHeight
   */
  #drawLabels(rows, rowHeight) {
    const { surface } = this;
    for (const chain of Map.groupBy(rows, (row) => row.chain).values()) {
      const [top, bottom] = [chain[0].y - rowHeight * 0.35, chain[chain.length - 1].y + rowHeight * 0.35];
      const colour = surface.colours[chain[0].side];
      surface.write(SIDE_LETTERS[chain[0].side], 5, (top + bottom) / 2, { colour, align: "center", bold: true });
      surface.fill(14, top, 2, bottom - top, colour);
      for (const row of chain) {
        surface.write(plain(row.name), 22, row.y, { colour: surface.colours.text, widest: this.#plot.x - 26 });
      }
    }
  }

  #drawGrid() {
    const { surface } = this;
    const { start, seconds, formatSeconds } = this.#scene;
    const { x, y, width, height } = this.#plot;
    for (let second = Math.ceil(start); second <= start + seconds; second++) {
      surface.fill(this.#x(second), y, 0, height + 3, surface.colours.line);
    }
    surface.fill(x, y + height, width, 0, surface.colours.line);
    for (const tick of timeTicks(start, start + seconds, width / 70)) {
      const at = this.#x(tick);
      if (at > x + 26 && at < x + width - 26) {
        surface.write(formatSeconds(tick), at, y + height + 12, { align: "center" });
      }
    }
  }

  #drawSpans() {
    const { surface } = this;
    const { x, y, width, height } = this.#plot;
    for (const gap of this.#scene.eeg.gaps()) {
      const [left, right] = [Math.max(x - 2, this.#x(gap.start)), Math.min(x + width, this.#x(gap.end))];
      if (right >= left) {
        surface.fill(left, y, right - left, height, surface.colours["text-dim"], 0.16);
        surface.write(right - left > 60 ? "no signal" : "gap", (left + right) / 2, y + 9, { align: "center" });
      }
    }
    for (const { startSeconds, endSeconds } of this.#scene.seizures ?? []) {
      const [left, right] = [Math.max(x, this.#x(startSeconds)), Math.min(x + width, this.#x(endSeconds))];
      if (right > left) {
        surface.fill(left, 0, right - left, y - 2, surface.colours.medium, 0.2);
        surface.fill(left, y - 2, right - left, 2, surface.colours.medium);
        surface.fill(left, y, right - left, height, surface.colours.medium, 0.035);
        surface.within({ x: left, y: 0, width: right - left, height: y }, () =>
          surface.write("Seizure", left + 6, 9, { colour: surface.colours.text, bold: true }),
        );
      }
    }
  }

  /**
   * @param {EegRow[]} rows
   * @param {number} rowHeight
   */
  #drawTraces(rows, rowHeight) {
    const { pen, ratio, colours } = this.surface;
    const { eeg, start, seconds, microvoltsPerMillimetre } = this.#scene;
    const { x, y, width, height } = this.#plot;
    const style = {
      rows: rows.map((row) => ({
        middle: Math.round(row.y * ratio) + 0.5,
        reach: rowHeight * ratio * (row.isBad ? 0.45 : TRACE_REACH_ROWS),
        colour: row.isBad ? colours["text-dim"] : colours[row.side],
      })),
      height: Math.round((y + height) * ratio),
      perSecond: (width * ratio) / seconds,
      perMicrovolt: (PIXELS_PER_MILLIMETRE * ratio) / microvoltsPerMillimetre,
      lineWidth: Math.max(1, ratio * 0.8),
    };
    pen.save();
    pen.resetTransform();
    this.#tiles.draw(pen, eeg, style, { seconds: start, x: Math.round(x * ratio), width: width * ratio });
    pen.restore();
  }

  /**
   * @param {EegRow[]} rows
   * @param {number} rowHeight
   */
  #drawSpikes(rows, rowHeight) {
    const { surface } = this;
    for (const { onsetSeconds, channels } of this.#scene.spikes ?? []) {
      const left = this.#x(onsetSeconds - 0.1);
      const width = Math.max(6, this.#x(onsetSeconds + 0.2) - left);
      for (const row of rows.filter(({ name }) => channels.includes(name))) {
        surface.fill(left, row.y - rowHeight / 2, width, rowHeight, surface.colours.text, 0.16);
      }
      const words = this.#scene.seconds > 20 ? "▼" : "▼ spike";
      surface.write(words, this.#x(onsetSeconds) - 5, 9, { colour: surface.colours.text, backed: true });
    }
  }

  #drawMoments() {
    const { surface } = this;
    const { y, height } = this.#plot;
    let before = Number.NEGATIVE_INFINITY;
    for (const { seconds, label } of this.#scene.moments ?? []) {
      const x = this.#x(seconds);
      surface.fill(x, 0, 1, y + height, surface.colours.text, 0.8);
      surface.write(label, x + 5, y + (x - before < 90 ? 24 : 9), {
        colour: surface.colours.text,
        bold: true,
        backed: true,
      });
      before = x;
    }
  }

  #drawScaleBar() {
    const { surface } = this;
    const perMicrovolt = PIXELS_PER_MILLIMETRE / this.#scene.microvoltsPerMillimetre;
    const microvolts = SCALE_BAR_MICROVOLTS.find((size) => size * perMicrovolt >= 24) ?? 5000;
    const [height, width] = [microvolts * perMicrovolt, this.#plot.width / this.#scene.seconds];
    const [x, y] = [this.#plot.x + 8, this.#plot.y + this.#plot.height - 5];
    const colour = surface.colours.text;
    surface.write(`${microvolts} µV, 1 s`, x + 8, y - 9, { colour, backed: true });
    surface.fill(x, y - height, 1.5, height, colour);
    surface.fill(x, y, width, 1.5, colour);
  }
}

/**
 * A chain runs on while each channel starts at the electrode where the last one ended.
 * @param {EegScene} scene
 * @param {Box} plot
 */
function layOutRows({ eeg, badElectrodes = [] }, plot) {
  let chain = 0;
  const rows = eeg.channels.map(({ name }, index) => {
    const before = eeg.channels[index - 1]?.name;
    const sites = name.split("-");
    if (before !== undefined && (before.split("-")[1] !== sites[0] || sideOf(before) !== sideOf(name))) {
      chain++;
    }
    const isBad = [name, ...sites].some((part) => badElectrodes.includes(part));
    return { name, side: sideOf(name), chain, isBad, y: index + chain * CHAIN_GAP_ROWS + 0.9 };
  });
  const rowHeight = (plot.height - 14) / (rows[rows.length - 1].y + 0.7);
  return { rows: rows.map((row) => ({ ...row, y: plot.y + row.y * rowHeight })), rowHeight };
}
