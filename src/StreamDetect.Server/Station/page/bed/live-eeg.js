/** @import { Eeg } from "../draw/eeg.js" */
/** @import { SignalMarks, Station } from "../lib/types.js" */
import { clamp } from "../draw/scales.js";
import { h, setText } from "../lib/dom.js";
import { clockTime, duration } from "../lib/words.js";
import { EegViewer, viewerButton } from "../review/eeg-viewer.js";
import { LiveFeed } from "./live-feed.js";
import { whyNotLive } from "./not-live.js";

// New samples are spread over about three polls, so that the scroll does not stutter when one is late.
const GLIDE_MS = 600;
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** A bed's scrolling EEG, which can be paused to look back. */
export class LiveEeg {
  #bedName;
  #station;
  #feed;
  #viewer;
  #liveBadge = h("span", { class: "badge live-badge" });
  #pauseButton = h("button", { class: "button pause", type: "button", title: "Space", onclick: () => this.#toggle() });
  #glide = { from: 0, to: 0, startedAt: 0, source: {} };
  /** @type {{ eeg: Eeg, marks: SignalMarks, zeroTime: number, edge: number, edgeAge: number, at: number } | undefined} */
  #paused;
  /** @type {unknown[]} */
  #drawn = [];

  /**
   * @param {string} bedName
   * @param {Station} station
   */
  constructor(bedName, station) {
    this.#bedName = bedName;
    this.#station = station;
    this.#feed = new LiveFeed(bedName, station, () => this.#followSamples());
    /** @type {(way: number, event?: KeyboardEvent) => void} */
    const turn = (way, event) => this.#lookBy(way * (event?.shiftKey ? 1 : this.#viewer.seconds));
    this.#viewer = new EegViewer({
      title: h("h2", { class: "panel-title" }, "EEG ", this.#liveBadge),
      controls: [
        viewerButton("‹", "Previous page (←)", () => turn(-1)),
        this.#pauseButton,
        viewerButton("›", "Next page (→)", () => turn(1)),
      ],
      keys: {
        ArrowLeft: (event) => turn(-1, event),
        ArrowRight: (event) => turn(1, event),
        " ": () => this.#toggle(),
      },
      onScale: () => this.#show(),
    });
    this.element = this.#viewer.element;

    // A hidden tab gets no frames, and the first one after it judges the trace's age before it is seen.
    const onFrame = () => {
      if (station.signal.aborted) return;
      requestAnimationFrame(onFrame);
      this.#show();
    };
    onFrame();
  }

  /** The second at the right edge. */
  #liveEdge() {
    const { from, to, startedAt } = this.#glide;
    if (reducedMotion.matches) return Math.floor(to);
    return from + (to - from) * Math.min(1, (performance.now() - startedAt) / GLIDE_MS);
  }

  #followSamples() {
    const { end, source } = this.#feed.eeg;
    const isSame = source === this.#glide.source;
    const from = isSame ? clamp(this.#liveEdge(), end - this.#viewer.seconds, end) : end;
    this.#glide = { from, to: end, startedAt: performance.now(), source };
    if (!isSame && this.#paused && this.#feed.eeg.runs.length > 0) this.#paused = undefined;
  }

  #toggle() {
    if (this.#paused) this.#paused = undefined;
    else this.#pause();
  }

  #pause() {
    const { eeg, marks, zeroTime, age = 0 } = this.#feed;
    if (eeg.runs.length > 0) {
      this.#paused ??= { eeg, marks, zeroTime, edge: this.#liveEdge(), edgeAge: age, at: performance.now() };
    }
  }

  /** @param {number} seconds Turning on from the newest page goes back to live. */
  #lookBy(seconds) {
    if (seconds < 0) this.#pause();
    const paused = this.#paused;
    if (!paused) return;
    if (seconds > 0 && paused.edge >= paused.eeg.end - 1) {
      this.#paused = undefined;
      return;
    }
    const earliest = Math.min(paused.eeg.start + this.#viewer.seconds, paused.eeg.end);
    paused.edge = clamp(paused.edge + seconds, earliest, paused.eeg.end);
  }

  #show() {
    const { ward } = this.#station;
    const bed = ward.beds.get(this.#bedName);
    const paused = this.#paused;
    const notLive = whyNotLive(ward, bed, this.#feed);
    if (paused) {
      const age = paused.edgeAge + (performance.now() - paused.at) / 1000 + paused.eeg.end - paused.edge;
      const also = notLive ? ` ${notLive.headline}.` : "";
      this.#viewer.notice("banner", "Paused: not live", `This page is ${duration(age)} old.${also}`);
    } else if (notLive) {
      this.#viewer.notice("cover", notLive.headline, notLive.detail);
    } else if (bed?.state === "BED_STATE_NOT_ANALYSED") {
      this.#viewer.notice("banner", "Not analysed", "Seizures are not being detected.");
    } else {
      this.#viewer.notice("none");
    }
    const isLive = !paused && !notLive;
    setText(this.#liveBadge, isLive ? "Live" : "Not live");
    this.#liveBadge.classList.toggle("is-live", isLive);
    setText(this.#pauseButton, paused ? "Go live" : "Pause");
    this.#pauseButton.classList.toggle("primary", Boolean(paused));

    const { eeg, marks, zeroTime } = paused ?? this.#feed;
    const { seconds, gain } = this.#viewer;
    const edge = paused?.edge ?? this.#liveEdge();
    const badElectrodes = bed?.badElectrodes ?? [];
    const scene = [
      eeg,
      edge,
      seconds,
      gain,
      isLive,
      badElectrodes.join(),
      marks.spikes.length,
      marks.seizures.at(-1)?.endSeconds,
    ];
    if (scene.some((part, index) => part !== this.#drawn[index])) {
      this.#drawn = scene;
      const start = edge - seconds;
      const seizures = marks.seizures.filter((span) => span.endSeconds > start && span.startSeconds < edge);
      const spikes = marks.spikes.filter((spike) => spike.onsetSeconds > start - 1 && spike.onsetSeconds < edge);
      const found = `${seizures.length > 0 ? "a" : "no"} seizure marked, spikes: ${spikes.length}`;
      this.#viewer.show(
        { eeg, start, seizures, spikes, badElectrodes, formatSeconds: (at) => clockTime(zeroTime + at * 1000) },
        `${isLive ? "Live EEG" : "EEG that is not live"}, with ${found}.`,
      );
    }
  }
}
