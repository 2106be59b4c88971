/** @import { Signal } from "../lib/types.js" */
import { decodeBytes } from "./bytes.js";

/**
 * @typedef {{ start: number, end: number, samples: Float32Array }} EegRun
 */

/** Decoded signal. It never changes, so a paused view can hold one while the live one moves on. */
export class Eeg {
  /**
   * @param {Signal["channels"]} channels
   * @param {number} rateHz
   * @param {EegRun[]} runs
   * @param {object} source The same for all that follow on from each other.
   */
  constructor(channels = [], rateHz = 1, runs = [], source = {}) {
    this.channels = channels;
    this.rateHz = rateHz;
    this.runs = runs;
    this.source = source;
    this.start = runs[0]?.start ?? 0;
    this.end = runs.at(-1)?.end ?? 0;
  }

  /** @param {Signal | undefined} signal */
  static decode(signal) {
    const { channels = [], rateHz = 0, runs = [] } = signal ?? {};
    if (channels.length === 0 || !(rateHz > 0)) {
      return new Eeg();
    }
    const decoded = runs.map(({ startSeconds: start, samples: base64 }) => {
      const samples = new Float32Array(decodeBytes(base64).buffer);
      return { start, end: start + samples.length / channels.length / rateHz, samples };
    });
    return new Eeg(
      channels,
      rateHz,
      decoded.filter((run) => run.samples.length > 0),
    );
  }

  /**
   * @param {Eeg} next
   * @param {number} keepSeconds
   */
  followedBy(next, keepSeconds) {
    if (next.runs.length === 0) {
      return this;
    }
    if (next.channels.length !== this.channels.length || next.rateHz !== this.rateHz) {
      return next;
    }
    const runs = [...this.runs, ...next.runs].filter((run) => run.end > next.end - keepSeconds);
    return new Eeg(this.channels, this.rateHz, runs, this.source);
  }

  /**
   * Whether no sample is missing between two runs.
   * @param {EegRun | undefined} before
   * @param {EegRun} run
   */
  joins(before, run) {
    return before !== undefined && run.start - before.end < 0.5 / this.rateHz;
  }

  gaps() {
    return this.runs.flatMap((run, index) => {
      const before = this.runs[index - 1];
      return before && !this.joins(before, run) ? [{ start: before.end, end: run.start }] : [];
    });
  }
}
