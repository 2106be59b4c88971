/** @import { Alarm } from "../lib/types.js" */
import { priorityRank } from "../lib/words.js";
import { BURSTS, burstSeconds } from "./bursts.js";

const REMIND_EVERY_MS = 180_000;

/** Decides when which burst plays. */
export class SoundSchedule {
  #rank = 0;
  /** @type {Set<string>} */
  #announced = new Set();
  #playedAt = -Infinity;
  #remindedAt = -Infinity;
  #output;

  /** @param {{ play(rank: number): void, stop(): void }} output */
  constructor(output) {
    this.#output = output;
  }

  /**
   * @param {Alarm[]} alarms The active ones.
   * @param {boolean} isCutOff
   * @param {number} now The daemon's clock.
   */
  advance(alarms, isCutOff, now) {
    const sounding = alarms.filter((alarm) => alarm.sounding);
    const rank = isCutOff ? 3 : highest(sounding);
    const causes = sounding.filter((alarm) => priorityRank(alarm.priority) === rank).map((alarm) => alarm.id);
    if (isCutOff) causes.push("cut off");

    // The size of the difference, so that a clock that steps back cannot put a sound off.
    const seconds = Math.abs(now - this.#playedAt) / 1000;
    const isNew = causes.some((cause) => !this.#announced.has(cause));
    if (rank !== this.#rank) this.#output.stop();
    if (rank && (rank !== this.#rank || seconds >= (isNew ? burstSeconds(rank) + 1 : BURSTS[rank].repeatSeconds))) {
      this.#output.play(rank);
      [this.#playedAt, this.#announced] = [now, new Set(causes)];
    }
    this.#rank = rank;

    const reminder = highest(alarms.filter((alarm) => needsReminder(alarm, now)));
    const isPaused = alarms.some((alarm) => alarm.audioPause);
    if (reminder > rank && !isPaused && Math.abs(now - this.#remindedAt) >= REMIND_EVERY_MS) {
      this.#output.play(reminder);
      this.#remindedAt = this.#playedAt = now;
    }
  }
}

/** @param {Alarm[]} alarms */
function highest(alarms) {
  return alarms.reduce((rank, alarm) => Math.max(rank, priorityRank(alarm.priority)), 0);
}

/**
 * @param {Alarm} alarm
 * @param {number} now
 */
function needsReminder({ acknowledgement, endTime }, now) {
  return acknowledgement && !endTime && now - Date.parse(acknowledgement.time) >= REMIND_EVERY_MS;
}
