/** @import { Clip, Signal } from "../lib/types.js" */
import { Eeg } from "../draw/eeg.js";
import { clamp } from "../draw/scales.js";
import { ScalpMap } from "../draw/scalp-map.js";
import { ScoreChart } from "../draw/score-chart.js";
import { h } from "../lib/dom.js";
import { clockTime } from "../lib/words.js";
import { EegViewer, viewerButton } from "./eeg-viewer.js";

const READ_MARGIN_SECONDS = 20;

/**
 * @typedef {object} ReviewParts
 * @property {Clip} clip
 * @property {(startSeconds: number, durationSeconds: number) => Promise<Signal | undefined>} readSignal
 * @property {number} [threshold] The clip's own by default.
 * @property {(seconds: number) => string} [formatSeconds] Names a second of the clip. The local clock by default.
 * @property {"h2" | "h3"} [heading]
 * @property {HTMLElement[]} [beside] Panels to go above the scalp map.
 * @property {AbortSignal} [signal]
 */

/**
 * The EEG around a seizure's onset, its score over time, and the channels that drove it.
 * @param {ReviewParts} parts
 * @returns {HTMLElement & { update(clip: Clip): void }} Call update when the clip has grown.
 */
export function seizureReview(parts) {
  const review = new SeizureReview(parts);
  return Object.assign(review.element, { update: (/** @type {Clip} */ clip) => review.update(clip) });
}

class SeizureReview {
  #parts;
  #clip;
  #viewer;
  #chart = new ScoreChart((start) => this.#moveTo(Math.round(start)));
  #scalp = new ScalpMap();
  #start = 0;
  #held = { eeg: new Eeg(), from: 0, to: 0 };
  #isReading = false;

  /** @param {ReviewParts} parts */
  constructor(parts) {
    this.#parts = parts;
    this.#clip = parts.clip;
    const heading = parts.heading ?? "h2";
    /** @type {(way: number, event?: KeyboardEvent) => void} */
    const turn = (way, event) => this.#moveTo(this.#start + way * (event?.shiftKey ? 1 : this.#viewer.seconds));
    this.#viewer = new EegViewer({
      title: h(heading, { class: "panel-title" }, "Stored EEG"),
      controls: [
        viewerButton("‹", "Previous page (←)", () => turn(-1)),
        viewerButton("Onset", "Onset (O)", () => this.#moveTo(this.#onsetPage())),
        viewerButton("›", "Next page (→)", () => turn(1)),
      ],
      keys: {
        ArrowLeft: (event) => turn(-1, event),
        ArrowRight: (event) => turn(1, event),
        Home: () => this.#moveTo(0),
        End: () => this.#moveTo(Number.POSITIVE_INFINITY),
        o: () => this.#moveTo(this.#onsetPage()),
      },
      onScale: () => this.#moveTo(this.#start),
    });
    this.#viewer.element.append(this.#chart.element);
    this.element = h(
      "div",
      { class: "seizure-review" },
      this.#viewer.element,
      h(
        "div",
        { class: "side-column" },
        ...(parts.beside ?? []),
        h(
          "div",
          { class: "panel" },
          h(heading, { class: "panel-title" }, "Channels that drove it"),
          this.#scalp.element,
        ),
      ),
    );
    this.#start = this.#onsetPage();
    this.update(parts.clip);
  }

  /** @param {Clip} clip */
  update(clip) {
    this.#clip = clip;
    this.#scalp.show(clip.channels);
    this.#show();
  }

  #onsetPage() {
    return Math.max(0, Math.round(this.#clip.onsetSeconds - this.#viewer.seconds / 4));
  }

  /** @param {number} start */
  #moveTo(start) {
    this.#start = clamp(start, 0, Math.ceil(this.#clip.durationSeconds - this.#viewer.seconds));
    this.#show();
  }

  #show() {
    const { durationSeconds, onsetSeconds, raisedSeconds, endSeconds, scores } = this.#clip;
    const { threshold = this.#clip.threshold } = this.#parts;
    const startTime = Date.parse(this.#clip.startTime);
    const formatSeconds = this.#parts.formatSeconds ?? ((seconds) => clockTime(startTime + seconds * 1000));
    const [start, seconds] = [this.#start, this.#viewer.seconds];
    const moments = [
      { seconds: onsetSeconds, label: "Onset" },
      { seconds: raisedSeconds, label: "Alarm raised" },
    ];
    const { eeg, from, to } = this.#held;
    this.#viewer.show(
      { eeg, start, formatSeconds, moments, seizures: [{ startSeconds: onsetSeconds, endSeconds }] },
      `Stored EEG from ${formatSeconds(start)}. The onset is at ${formatSeconds(onsetSeconds)}.`,
    );
    this.#chart.show({
      scores,
      seconds: durationSeconds,
      moments,
      page: { start, seconds },
      threshold,
      formatSeconds,
    });

    if (start < from || Math.min(start + seconds, durationSeconds) > to) {
      this.#read(
        Math.max(0, start - READ_MARGIN_SECONDS),
        Math.min(durationSeconds, start + seconds + READ_MARGIN_SECONDS),
      );
      if (start < from || start >= to) {
        this.#viewer.notice("cover", "Reading the EEG…");
      }
    } else if (eeg.runs.some((run) => run.end > start && run.start < start + seconds)) {
      this.#viewer.notice("none");
    } else {
      this.#viewer.notice("cover", "No EEG on this page", "Nothing that can be shown was stored for these seconds.");
    }
  }

  /**
   * One read at a time. When it ends, the page that is wanted by then asks for the next.
   * @param {number} from
   * @param {number} to
   */
  async #read(from, to) {
    if (this.#isReading || this.#parts.signal?.aborted) {
      return;
    }
    this.#isReading = true;
    try {
      this.#held = { eeg: Eeg.decode(await this.#parts.readSignal(from, to - from)), from, to };
    } catch (fault) {
      this.#viewer.notice(
        "cover",
        "The EEG cannot be read",
        `${/** @type {Error} */ (fault).message} Turn the page to try again.`,
      );
      return;
    } finally {
      this.#isReading = false;
    }
    this.#show();
  }
}
