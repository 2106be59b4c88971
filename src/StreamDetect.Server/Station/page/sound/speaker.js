import { burstSeconds, renderBurst } from "./bursts.js";

const HUNG_AFTER_SECONDS = 15;
const STALLED_AFTER_MS = 3000;

/** This tab's sound output. It fires "change" when the browser allows or stops it. */
export class Speaker extends EventTarget {
  #audio = new AudioContext();
  #bursts = [1, 2, 3].map(renderBurst);
  /** @type {AudioBufferSourceNode | undefined} */
  #playing;
  /** @type {{ source: AudioBufferSourceNode, at: number } | undefined} */
  #failSafe;
  #progress = { seconds: 0, at: performance.now() };

  constructor() {
    super();
    this.#audio.onstatechange = () => this.dispatchEvent(new Event("change"));
    for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => this.#audio.resume(), true);

    // Nobody can hear this, but browsers neither freeze nor discard a tab that is playing.
    const hum = new OscillatorNode(this.#audio, { frequency: 10 });
    hum.connect(new GainNode(this.#audio, { gain: 0.002 })).connect(this.#audio.destination);
    hum.start();
  }

  /** False while the browser blocks sound, or the output has stalled. */
  get canSound() {
    const { state, currentTime } = this.#audio;
    if (state !== "running" || currentTime !== this.#progress.seconds) {
      this.#progress = { seconds: currentTime, at: performance.now() };
    }
    return state === "running" && performance.now() - this.#progress.at < STALLED_AFTER_MS;
  }

  /** @param {number} rank */
  play(rank) {
    this.stop();
    this.#playing = this.#source(rank);
    this.#playing.start(0, 0, burstSeconds(rank));
  }

  stop() {
    this.#playing?.stop();
    this.#playing = undefined;
  }

  /**
   * Keeps a high-priority alarm queued a little ahead on the audio thread, which plays it if the page hangs.
   * @param {boolean} isOnDuty
   */
  putOffFailSafe(isOnDuty) {
    const now = this.#audio.currentTime;
    if (isOnDuty && this.#failSafe && this.#failSafe.at - now > HUNG_AFTER_SECONDS - 5) return;
    this.#failSafe?.source.stop();
    this.#failSafe?.source.disconnect();
    this.#failSafe = undefined;
    if (!isOnDuty) return;
    this.#failSafe = { source: this.#source(3), at: now + HUNG_AFTER_SECONDS };
    this.#failSafe.source.loop = true;
    this.#failSafe.source.start(this.#failSafe.at);
  }

  /** @param {number} rank */
  #source(rank) {
    const source = new AudioBufferSourceNode(this.#audio, { buffer: this.#bursts[rank - 1] });
    source.connect(this.#audio.destination);
    return source;
  }
}
