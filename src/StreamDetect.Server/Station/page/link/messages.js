// What passes between the tabs and the worker that they share. Rename WORKER_NAME with any change, since
// a worker from before an upgrade lives as long as one of its tabs.
/** @import { Alarm, Bed, Role } from "../lib/types.js" */

export const WORKER_NAME = "station-1";

/** Heartbeats come each second. */
export const LOST_AFTER_MS = 4000;

/** @typedef {{ authority: string, clientId: string, scope: string }} Provider */
/** @typedef {{ name: string | null, role: Role | null, signInRequired: boolean, oidc?: Provider }} Caller */

/** @typedef {{ token: string, canSound: boolean }} TabReport */

/**
 * @typedef {object} LinkState
 * @property {Caller} [caller]
 * @property {boolean} isSignedOut The daemon needs a token, and there is none.
 * @property {string} refusal Why the daemon refuses the token.
 * @property {boolean} isBroken The latest try to connect failed.
 * @property {number} heardAt When both alarms and beds were last known, by this machine's clock. 0 for never.
 * @property {number} clockOffset The daemon's clock less this machine's.
 * @property {Bed[]} beds
 * @property {Alarm[]} alarms The active ones.
 * @property {string[]} notStored Ids of those whose latest event the journal lacks.
 */

/**
 * @typedef {object} News
 * @property {LinkState} state
 * @property {Alarm[]} events Since the last news.
 * @property {boolean} hadGap Events were missed that cannot be had.
 * @property {"this" | "other" | "none"} voice Which tab sounds.
 */

/**
 * By the wall clock, which unlike the page's own goes on while the machine sleeps. A step back counts too.
 * @param {number} time
 */
export function age(time) {
  return Math.abs(Date.now() - time);
}
