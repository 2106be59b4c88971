/** @import { Alarm } from "../lib/types.js" */
import { ApiError, request } from "../lib/api.js";
import { LOST_AFTER_MS } from "./messages.js";

const OUT_OF_RANGE = 11;

/** The active alarms, kept by WatchAlarms across any number of connections. */
export class AlarmWatch {
  /** @type {Map<string, Alarm>} */
  alarms = new Map();
  /** @type {Set<string>} */
  notStored = new Set();
  heardAt = 0;
  clockOffset = 0;
  /** @type {{ sequence: string, journalId: string } | undefined} */
  #position;
  #journalIsBehind = false;
  #listener;

  /** @param {{ onHeartbeat(): void, onAlarm(alarm: Alarm): void, onAction(): void, onGap(): void }} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /**
   * Follows one connection until it ends, fails or falls silent.
   * @param {string} token
   * @param {AbortSignal} signal
   */
  async follow(token, signal) {
    try {
      await this.#read(token, signal);
    } catch (error) {
      if (!(error instanceof ApiError && error.code === OUT_OF_RANGE && this.#position)) throw error;
      this.#position = undefined;
      this.#listener.onGap();
      await this.#read(token, signal);
    }
  }

  /**
   * @param {string} token
   * @param {AbortSignal} signal
   */
  async #read(token, signal) {
    // A daemon that restarts forgets what it could not store, and would never end those alarms.
    if (this.#journalIsBehind) this.#position = undefined;
    const after = this.#position;
    const query = { omitSpikes: true, "after.sequence": after?.sequence, "after.journalId": after?.journalId };
    /** @type {Map<string, Alarm>} */
    const alarms = after ? this.alarms : new Map();
    let isCaughtUp = false;
    for await (const message of readLines("/v1/alarms:watch", query, token, signal)) {
      if (message.heartbeat) {
        if (!isCaughtUp && !after) this.#replace(alarms);
        isCaughtUp = true;
        this.#position = message.heartbeat.position;
        this.heardAt = Date.now();
        this.clockOffset = Date.parse(message.time) - this.heardAt;
        this.#listener.onHeartbeat();
      } else if (Number(message.sequence) > 0) {
        if (this.#position) this.#position.sequence = message.sequence;
        this.#take(message, alarms);
      }
    }
  }

  /** @param {Map<string, Alarm>} alarms */
  #replace(alarms) {
    if ([...this.notStored].some((id) => !alarms.has(id))) this.#listener.onGap();
    this.notStored = new Set([...this.notStored].filter((id) => alarms.has(id)));
    this.alarms = alarms;
  }

  /**
   * @param {{ alarm?: Alarm, notStored: boolean }} event
   * @param {Map<string, Alarm>} alarms
   */
  #take({ alarm, notStored }, alarms) {
    // The journal stores in order, so a stored event vouches for all before it.
    this.#journalIsBehind = notStored;
    if (!notStored && alarms === this.alarms) this.notStored.clear();
    if (!alarm) return this.#listener.onAction();

    if (alarm.active) alarms.set(alarm.id, alarm);
    else alarms.delete(alarm.id);
    if (alarm.active && notStored) this.notStored.add(alarm.id);
    else this.notStored.delete(alarm.id);
    this.#listener.onAlarm(alarm);
  }
}

/**
 * The messages of a streaming call. It gives up on a connection that falls silent.
 * @param {string} path
 * @param {import("../lib/types.js").Query} query
 * @param {string} token
 * @param {AbortSignal} signal
 */
async function* readLines(path, query, token, signal) {
  const hangUp = new AbortController();
  const abort = () => hangUp.abort();
  let silence = setTimeout(abort, LOST_AFTER_MS);
  try {
    const response = await request(path, token, { query, signal: AbortSignal.any([signal, hangUp.signal]) });
    const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(silence);
      silence = setTimeout(abort, LOST_AFTER_MS);
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const message of lines.filter(Boolean).map((line) => JSON.parse(line))) {
        if (message.code) throw new ApiError(message.message, response.status, message.code);
        yield message;
      }
    }
  } finally {
    clearTimeout(silence);
    abort();
  }
}
