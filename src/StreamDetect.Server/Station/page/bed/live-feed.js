/** @import { Signal, SignalMarks, Station } from "../lib/types.js" */
import { Eeg } from "../draw/eeg.js";
import { reason } from "../lib/api.js";
import { poll } from "../lib/poll.js";

const POLL_MS = 200;
const RETRY_MS = 1000;
const KEEP_SECONDS = 120;
const CLOCK_SLACK_MS = 1500;

/** The last two minutes of a bed's EEG. */
export class LiveFeed {
  eeg = new Eeg();
  /** @type {SignalMarks} */
  marks = { seizures: [], spikes: [] };
  /** The clock time of second 0. */
  zeroTime = 0;
  /** Why the last read failed. */
  fault = "";
  hasAnswered = false;
  #ward;
  #cursor = "";
  /** @type {{ time: number, heardAt: number } | undefined} */
  #latest;

  /**
   * @param {string} bed
   * @param {Station} station
   * @param {() => void} onSamples
   */
  constructor(bed, { api, ward, signal }, onSamples) {
    this.#ward = ward;
    poll(signal, async () => {
      try {
        const before = this.eeg;
        this.#take(await api.get("/v1/beds:readSignal", { bed, cursor: this.#cursor }));
        if (this.eeg !== before) onSamples();
        this.fault = "";
        return this.eeg.runs.length > 0 ? POLL_MS : RETRY_MS;
      } catch (error) {
        this.fault = reason(error);
        return RETRY_MS;
      }
    });
  }

  /** Seconds since the newest sample, by whichever clock says more: one may be stepped, the other asleep. */
  get age() {
    const latest = this.#latest;
    return latest && Math.max(this.#ward.now() - latest.time, performance.now() - latest.heardAt) / 1000;
  }

  /** @param {{ signal?: Signal, marks?: SignalMarks, cursor: string, continues: boolean, endTime?: string }} answer */
  #take({ signal, marks = { seizures: [], spikes: [] }, cursor, continues, endTime }) {
    const next = Eeg.decode(signal);
    this.eeg = continues ? this.eeg.followedBy(next, KEEP_SECONDS) : next;
    this.marks = continues ? mergeMarks(this.marks, marks, this.eeg) : marks;
    this.#cursor = cursor;
    this.hasAnswered = true;
    if (next.runs.length > 0 && endTime) {
      const time = Date.parse(endTime);
      this.#latest = { time, heardAt: performance.now() };

      // Samples arrive unevenly, and the grid's times must not jitter with them.
      const zeroTime = time - next.end * 1000;
      if (!continues || Math.abs(zeroTime - this.zeroTime) > CLOCK_SLACK_MS) {
        this.zeroTime = Math.round(zeroTime / 1000) * 1000;
      }
    }
  }
}

/**
 * An answer has the marks of the last minute, but more signal than that is kept.
 * @param {SignalMarks} held
 * @param {SignalMarks} fresh
 * @param {Eeg} eeg
 * @returns {SignalMarks}
 */
function mergeMarks(held, fresh, eeg) {
  /** @type {SignalMarks["seizures"]} */
  const seizures = [];
  for (const span of [...held.seizures, ...fresh.seizures].sort((a, b) => a.startSeconds - b.startSeconds)) {
    const last = seizures.at(-1);
    if (last && span.startSeconds <= last.endSeconds) {
      last.endSeconds = Math.max(last.endSeconds, span.endSeconds);
    } else if (span.endSeconds > eeg.start) {
      seizures.push({ ...span });
    }
  }
  const spikes = new Map([...held.spikes, ...fresh.spikes].map((spike) => [spike.onsetSeconds, spike]));
  return { seizures, spikes: [...spikes.values()].filter((spike) => spike.onsetSeconds > eeg.start) };
}
