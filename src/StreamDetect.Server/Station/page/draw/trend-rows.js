/** @import { SideTrends, Trends } from "../lib/types.js" */
/** @import { Box, Surface } from "./surface.js" */
import { decodeBytes } from "./bytes.js";
import { clamp } from "./scales.js";
import { SPECTRUM_BINS, SPECTRUM_TOP_HZ, spectrogramImage, strongestHertz } from "./spectrogram.js";

/**
 * @typedef {object} TrendRow
 * @property {[string, string]} title
 * @property {"left" | "right"} [side]
 * @property {number} weight Its share of the height.
 * @property {[number, string][]} scale Shares of its height, with their labels.
 * @property {(surface: Surface, box: Box, xOfStep: (step: number) => number) => void} draw
 * @property {(step: number) => string} read Empty where the step has no value.
 */

/**
 * @param {Partial<Trends>} trends
 * @returns {TrendRow[]}
 */
export function trendRows(trends) {
  const sides = /** @type {const} */ (["left", "right"]);
  return [
    probabilityRow(trends.seizureScores ?? [], trends.threshold ?? 0),
    spikeRow(trends.spikesPerMinute ?? []),
    ...sides.map((side) => spectrogramRow(side, decodeBytes(trends[side]?.spectrogram ?? ""))),
    ...sides.map((side) => aeegRow(side, trends[side] ?? {})),
  ];
}

/**
 * Fills a step between two shares of the row's height.
 * @param {Surface} surface
 * @param {Box} box
 * @param {(step: number) => number} xOfStep
 * @returns {(step: number, lower: number, upper: number, colour: string) => void}
 */
function stepFiller(surface, box, xOfStep) {
  return (step, lower, upper, colour) => {
    const height = Math.max(1.5, (upper - lower) * box.height);
    const top = Math.max(box.y, box.y + (1 - lower) * box.height - height);
    surface.fill(xOfStep(step), top, xOfStep(step + 1) - xOfStep(step), height, colour);
  };
}

/**
 * @param {number[]} scores
 * @param {number} threshold
 * @returns {TrendRow}
 */
function probabilityRow(scores, threshold) {
  /** @param {number} score */
  const isOver = (score) => threshold > 0 && score >= threshold;
  return {
    title: ["Seizure", "probability"],
    weight: 1.25,
    scale: [
      [0, "0"],
      [1, "1"],
    ],
    draw(surface, box, xOfStep) {
      const fill = stepFiller(surface, box, xOfStep);
      // The high ones go last, since steps may share a pixel.
      for (const over of [false, true]) {
        for (const [step, score] of scores.entries()) {
          if (score >= 0 && isOver(score) === over) {
            fill(step, 0, score, surface.colours[over ? "medium" : "text-dim"]);
          }
        }
      }
      if (threshold > 0) {
        const y = box.y + (1 - threshold) * box.height;
        surface.dashAcross(box, y, surface.colours["text-dim"]);
        surface.write(`threshold ${threshold.toFixed(2)}`, box.x + 6, y + (threshold > 0.5 ? 10 : -9), {
          backed: true,
        });
      }
    },
    read: (step) => (scores[step] >= 0 ? `probability ${scores[step].toFixed(2)}` : ""),
  };
}

/**
 * @param {number[]} rates
 * @returns {TrendRow}
 */
function spikeRow(rates) {
  const highest = rates.reduce((most, rate) => Math.max(most, rate), -1);
  const top = Math.max(12, Math.ceil(highest / 6) * 6);
  return {
    title: ["Spikes", "a minute"],
    weight: 0.75,
    scale: [
      [0, "0"],
      [1, String(top)],
    ],
    draw(surface, box, xOfStep) {
      const fill = stepFiller(surface, box, xOfStep);
      for (const [step, rate] of rates.entries()) {
        if (rate >= 0) {
          fill(step, 0, rate / top, surface.colours["text-dim"]);
        }
      }
      if (highest < 0) {
        surface.write("not measured", box.x + 6, box.y + box.height / 2);
      }
    },
    read: (step) => (rates[step] >= 0 ? `${rates[step].toFixed(1)} spikes a minute` : ""),
  };
}

/**
 * @param {"left" | "right"} side
 * @param {Uint8Array} bytes
 * @returns {TrendRow}
 */
function spectrogramRow(side, bytes) {
  /** @type {{ columns: number, image: OffscreenCanvas } | undefined} */
  let kept;
  return {
    title: ["Spectrum", `${side}, Hz`],
    side,
    weight: 1.15,
    scale: [0, 0.5, 1].map((share) => [share, String(share * SPECTRUM_TOP_HZ)]),
    draw(surface, box, xOfStep) {
      if (bytes.length === 0) {
        surface.write("not measured", box.x + 6, box.y + box.height / 2);
        return;
      }
      const width = xOfStep(bytes.length / SPECTRUM_BINS) - xOfStep(0);
      const columns = Math.floor(width * surface.ratio);
      kept = kept?.columns === columns ? kept : { columns, image: spectrogramImage(bytes, columns) };
      surface.pen.imageSmoothingEnabled = false;
      surface.pen.drawImage(kept.image, xOfStep(0), box.y, width, box.height);
    },
    read(step) {
      const hertz = strongestHertz(bytes, step);
      return hertz === undefined ? "" : `${side} peak ${hertz} Hz`;
    },
  };
}

/**
 * Linear up to 10 µV, and logarithmic from there to 100.
 * @param {number} microvolts
 */
function aeegShare(microvolts) {
  return clamp(microvolts <= 10 ? microvolts / 20 : Math.log10(microvolts) / 2, 0, 1);
}

/**
 * @param {"left" | "right"} side
 * @param {Partial<SideTrends>} trends
 * @returns {TrendRow}
 */
function aeegRow(side, { aeegLowerMicrovolts: lower = [], aeegUpperMicrovolts: upper = [] }) {
  return {
    title: ["aEEG", `${side}, µV`],
    side,
    weight: 1.05,
    scale: [0, 10, 100].map((microvolts) => [aeegShare(microvolts), String(microvolts)]),
    draw(surface, box, xOfStep) {
      for (const microvolts of [5, 10, 25, 50]) {
        const y = box.y + (1 - aeegShare(microvolts)) * box.height;
        surface.fill(box.x, y, box.width, 0, surface.colours.line, microvolts === 10 ? 1 : 0.45);
      }
      const fill = stepFiller(surface, box, xOfStep);
      for (const [step, microvolts] of lower.entries()) {
        if (microvolts >= 0) {
          fill(step, aeegShare(microvolts), aeegShare(upper[step]), surface.colours[side]);
        }
      }
      if (lower.length === 0) {
        surface.write("not measured", box.x + 6, box.y + box.height / 2, { backed: true });
      }
    },
    read: (step) => (lower[step] >= 0 ? `${side} aEEG ${lower[step].toFixed(0)}–${upper[step].toFixed(0)} µV` : ""),
  };
}
