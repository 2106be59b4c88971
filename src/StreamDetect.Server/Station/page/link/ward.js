/** @import { Alarm, Bed } from "../lib/types.js" */
/** @import { LinkState, News, TabReport } from "./messages.js" */
import { age, LOST_AFTER_MS, WORKER_NAME } from "./messages.js";

/** @typedef {"connecting" | "live" | "lost" | "refused" | "signed-out"} Status */

/**
 * This tab's picture of the ward. It judges by its own watchdog whether that is live, so a dead worker shows too.
 * Besides a Ward's events it fires "gap", when events were missed for good.
 */
export class LiveWard extends EventTarget {
  /** @type {Map<string, Bed>} */
  beds = new Map();
  /** @type {Map<string, Alarm>} */
  alarms = new Map();
  /** @type {LinkState | undefined} */
  link;
  /** @type {News["voice"]} */
  #voice = "none";
  #newsAt = Date.now();
  #joinedAt = 0;
  #waitingSince = Date.now();
  /** @type {MessagePort | Worker | undefined} */
  #port;
  #canShare = "SharedWorker" in globalThis;
  #describeTab;

  /** @param {() => TabReport} describeTab */
  constructor(describeTab) {
    super();
    this.#describeTab = describeTab;
  }

  /** @returns {Status} */
  get status() {
    const { link } = this;
    if (link?.refusal) return "refused";
    if (link?.isSignedOut) return "signed-out";
    if (link?.isBroken) return "lost";
    if (link?.heardAt) return age(link.heardAt) < LOST_AFTER_MS ? "live" : "lost";
    return age(this.#waitingSince) < LOST_AFTER_MS ? "connecting" : "lost";
  }

  get isLive() {
    return this.status === "live";
  }

  /** The station should be giving alarms, and cannot. */
  get isCutOff() {
    return this.status === "lost" || this.status === "refused";
  }

  /** Without the worker to choose one, every tab sounds. */
  get anotherTabSounds() {
    return this.#voice === "other" && age(this.#newsAt) < LOST_AFTER_MS;
  }

  now() {
    return Date.now() + (this.link?.clockOffset ?? 0);
  }

  start() {
    new Worker(new URL("ticker.js", import.meta.url)).onmessage = () => this.#tick();
    // Should that worker fail, a tab in view still keeps watch.
    setInterval(() => this.#tick(), 1000);
    addEventListener("pagehide", () => this.#port?.postMessage({ ...this.#describeTab(), canSound: false }));
    // Some browsers spare a tab that holds a lock from sleeping.
    navigator.locks?.request("awake", { mode: "shared" }, () => new Promise(() => {}));
    this.#join();
  }

  /** Tells the worker at once of a new token, or that this tab can sound. */
  report() {
    this.#port?.postMessage(this.#describeTab());
  }

  #tick() {
    if (Math.min(age(this.#newsAt), age(this.#joinedAt)) > LOST_AFTER_MS) this.#join();
    this.report();
    this.dispatchEvent(new Event("change"));
  }

  #join() {
    if (this.#port instanceof Worker) this.#port.terminate();
    else this.#port?.close();
    const address = new URL("worker.js", import.meta.url);
    /** @type {WorkerOptions} */
    const options = { type: "module", name: WORKER_NAME };
    const shared = this.#canShare ? new SharedWorker(address, options) : undefined;
    shared?.addEventListener("error", () => {
      // One that has never worked will not. A later failure is only the daemon's absence.
      if (this.link) return;
      this.#canShare = false;
      this.#join();
    });
    this.#port = shared?.port ?? new Worker(address, options);
    this.#port.onmessage = (/** @type {MessageEvent<News>} */ event) => this.#take(event.data);
    this.#joinedAt = Date.now();
    this.report();
  }

  /** @param {News} news */
  #take({ state, events, hadGap, voice }) {
    [this.#voice, this.#newsAt] = [voice, Date.now()];
    if (state.isSignedOut) this.#waitingSince = Date.now();
    this.link = state;
    this.beds = new Map(state.beds.map((bed) => [bed.name, bed]));
    this.alarms = new Map(state.alarms.map((alarm) => [alarm.id, alarm]));
    for (const detail of events) this.dispatchEvent(new CustomEvent("alarm", { detail }));
    if (hadGap) this.dispatchEvent(new Event("gap"));
    this.dispatchEvent(new Event("change"));
  }
}
