/** @import { Eeg } from "./eeg.js" */
import { clamp } from "./scales.js";

const TILE_PIXELS = 128;
const TILE_OVERLAP_PIXELS = 3;

/**
 * In screen pixels.
 * @typedef {{ middle: number, reach: number, colour: string }} TraceRow
 * @typedef {{ rows: TraceRow[], height: number, perSecond: number, perMicrovolt: number, lineWidth: number }} TraceStyle
 */

/** Draws the traces in strips that are kept, so that scrolling only copies them and no line shimmers. */
export class TraceTiles {
  /** @type {Map<number, { canvas: OffscreenCanvas, from: number, to: number }>} */
  #tiles = new Map();
  /** @type {OffscreenCanvas[]} */
  #spare = [];
  #style = "";
  #source = {};

  /**
   * @param {CanvasRenderingContext2D} pen Without a transform.
   * @param {Eeg} eeg
   * @param {TraceStyle} style
   * @param {{ seconds: number, x: number, width: number }} page
   */
  draw(pen, eeg, style, page) {
    const styleText = JSON.stringify(style);
    const isSame = styleText === this.#style && eeg.source === this.#source;
    [this.#style, this.#source] = [styleText, eeg.source];

    const left = Math.round(page.seconds * style.perSecond);
    const [first, last] = [Math.floor(left / TILE_PIXELS), Math.floor((left + page.width) / TILE_PIXELS)];
    for (const [index, tile] of this.#tiles) {
      if (!isSame || index < first || index > last) {
        this.#tiles.delete(index);
        this.#spare.push(tile.canvas);
      }
    }
    for (let index = first; index <= last; index++) {
      pen.drawImage(this.#tile(index, eeg, style), page.x + index * TILE_PIXELS - left, 0);
    }
  }

  /**
   * @param {number} index
   * @param {Eeg} eeg
   * @param {TraceStyle} style
   */
  #tile(index, eeg, style) {
    const left = index * TILE_PIXELS;
    const overlap = TILE_OVERLAP_PIXELS / style.perSecond + 1 / eeg.rateHz;
    const from = Math.max(eeg.start, left / style.perSecond - overlap);
    const to = Math.min(eeg.end, (left + TILE_PIXELS) / style.perSecond + overlap);
    const kept = this.#tiles.get(index);
    if (kept?.from === from && kept.to === to) {
      return kept.canvas;
    }

    const canvas = kept?.canvas ?? this.#spare.pop() ?? new OffscreenCanvas(TILE_PIXELS, 1);
    canvas.height = style.height;
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.reset();
    pen.lineWidth = style.lineWidth;
    pen.lineJoin = "round";
    const runs = eeg.runs.filter((run) => run.end > from && run.start < to);
    for (const [channel, row] of style.rows.entries()) {
      const line = new TraceLine();
      for (const [place, run] of runs.entries()) {
        if (!eeg.joins(runs[place - 1], run)) {
          line.lift();
        }
        const frames = run.samples.length / eeg.channels.length;
        const end = Math.min(frames, Math.ceil((to - run.start) * eeg.rateHz));
        for (let frame = Math.max(0, Math.floor((from - run.start) * eeg.rateHz)); frame < end; frame++) {
          // A canvas counts downwards, which puts negative up.
          const offset = run.samples[frame * eeg.channels.length + channel] * style.perMicrovolt;
          const x = (run.start + frame / eeg.rateHz) * style.perSecond - left;
          line.add(x, row.middle + clamp(offset, -row.reach, row.reach));
        }
      }
      line.lift();
      pen.strokeStyle = row.colour;
      pen.stroke(line.path);
    }
    this.#tiles.set(index, { canvas, from, to });
    return canvas;
  }
}

/** Keeps the highest and the lowest sample of each column of pixels, so that a spike keeps its height. */
class TraceLine {
  path = new Path2D();
  #isDown = false;
  #column = Number.NaN;
  #top = { x: 0, y: 0 };
  #bottom = { x: 0, y: 0 };

  /**
   * @param {number} x
   * @param {number} y NaN leaves a gap.
   */
  add(x, y) {
    if (Number.isNaN(y)) {
      this.lift();
    } else if (Math.floor(x) !== this.#column) {
      this.#endColumn();
      this.#column = Math.floor(x);
      this.#top = this.#bottom = { x, y };
    } else if (y < this.#top.y) {
      this.#top = { x, y };
    } else if (y > this.#bottom.y) {
      this.#bottom = { x, y };
    }
  }

  lift() {
    this.#endColumn();
    this.#isDown = false;
  }

  #endColumn() {
    if (Number.isNaN(this.#column)) {
      return;
    }
    const [first, second] = this.#top.x <= this.#bottom.x ? [this.#top, this.#bottom] : [this.#bottom, this.#top];
    this.path[this.#isDown ? "lineTo" : "moveTo"](first.x, first.y);
    if (second !== first) {
      this.path.lineTo(second.x, second.y);
    }
    this.#isDown = true;
    this.#column = Number.NaN;
  }
}
