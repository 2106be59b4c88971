/** @import { Alarm, Bed } from "../lib/types.js" */
/** @import { Caller, LinkState } from "./messages.js" */
import { ApiError, request } from "../lib/api.js";
import { LOST_AFTER_MS } from "./messages.js";
import { AlarmWatch } from "./watch.js";

const RETRY_MS = 1000;
const BEDS_EVERY_MS = 1000;

/** Keeps up with the daemon for ever: who we are, the alarms and the beds. */
export class Link {
  #token = "";
  #connection = new AbortController();
  /** @type {Caller | undefined} */
  #caller;
  #isSignedOut = false;
  #refusal = "";
  #isBroken = false;
  /** @type {Bed[]} */
  #beds = [];
  #bedsAt = 0;
  #pollNow = () => {};
  #watch;
  #listener;

  /** @param {{ onChange(): void, onAlarm(alarm: Alarm): void, onGap(): void }} listener */
  constructor(listener) {
    this.#listener = listener;
    this.#watch = this.#newWatch();
  }

  /** @returns {LinkState} */
  get state() {
    return {
      caller: this.#caller,
      isSignedOut: this.#isSignedOut,
      refusal: this.#refusal,
      isBroken: this.#isBroken,
      heardAt: Math.min(this.#watch.heardAt, this.#bedsAt),
      clockOffset: this.#watch.clockOffset,
      beds: this.#beds,
      alarms: [...this.#watch.alarms.values()],
      notStored: [...this.#watch.notStored],
    };
  }

  /** @param {string} token */
  useToken(token) {
    if (token === this.#token) return;
    this.#token = token;
    if (this.#isSignedOut) this.#isSignedOut = this.#isBroken = false;
    this.#forgetIfSignedOut();
    this.#connection.abort();
  }

  async run() {
    while (true) {
      const [token, heardAt] = [this.#token, this.#watch.heardAt];
      const connection = new AbortController();
      this.#connection = connection;
      const failure = await this.#connect(token, connection.signal).catch((error) => error);
      connection.abort();

      // A new token, or a connection that worked, gets another try before anyone is alarmed.
      if (token !== this.#token || this.#watch.heardAt > heardAt) continue;
      this.#isBroken = true;
      this.#refusal = isRefusal(failure) ? failure.message : "";
      this.#listener.onChange();
      this.#connection = new AbortController();
      await pause(RETRY_MS, this.#connection.signal);
    }
  }

  /**
   * @param {string} token
   * @param {AbortSignal} signal
   */
  async #connect(token, signal) {
    try {
      this.#caller = await get("/v1/caller", token, signal);
    } catch (error) {
      // The page still needs to know how to sign in.
      if (isRefusal(error)) this.#caller = await get("/v1/caller", "", signal);
      throw error;
    }

    if (this.#forgetIfSignedOut()) return;
    this.#pollBeds(token, signal);
    await this.#watch.follow(token, signal);
  }

  /**
   * @param {string} token
   * @param {AbortSignal} signal
   */
  async #pollBeds(token, signal) {
    while (!signal.aborted) {
      const woken = new AbortController();
      this.#pollNow = () => woken.abort();
      const answer = await get("/v1/beds", token, signal).catch(() => undefined);
      if (answer) [this.#beds, this.#bedsAt] = [answer.beds, Date.now()];
      this.#listener.onChange();
      await pause(BEDS_EVERY_MS, woken.signal);
    }
  }

  #forgetIfSignedOut() {
    this.#isSignedOut = !!this.#caller?.signInRequired && !this.#token;
    if (this.#isSignedOut) [this.#watch, this.#beds, this.#bedsAt, this.#refusal] = [this.#newWatch(), [], 0, ""];
    return this.#isSignedOut;
  }

  #newWatch() {
    return new AlarmWatch({
      ...this.#listener,
      onAction: () => this.#pollNow(),
      onHeartbeat: () => {
        [this.#isBroken, this.#refusal] = [false, ""];
        this.#listener.onChange();
      },
    });
  }
}

/**
 * @param {unknown} error
 * @returns {error is ApiError}
 */
function isRefusal(error) {
  return error instanceof ApiError && (error.status === 401 || error.status === 403);
}

/**
 * @param {string} path
 * @param {string} token
 * @param {AbortSignal} signal
 */
async function get(path, token, signal) {
  const call = new AbortController();
  const abort = () => call.abort();
  const timer = setTimeout(abort, LOST_AFTER_MS);
  signal.addEventListener("abort", abort);
  try {
    return await (await request(path, token, { signal: call.signal })).json();
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }
}

/**
 * @param {number} milliseconds
 * @param {AbortSignal} cutShort
 */
function pause(milliseconds, cutShort) {
  return new Promise((resolve) => {
    setTimeout(resolve, cutShort.aborted ? 0 : milliseconds);
    cutShort.onabort = resolve;
  });
}
