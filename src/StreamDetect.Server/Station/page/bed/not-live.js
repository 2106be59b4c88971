/** @import { Bed, Ward } from "../lib/types.js" */
/** @import { LiveFeed } from "./live-feed.js" */
import { clockTime, duration, plain } from "../lib/words.js";

const STALE_SECONDS = 2.5;

/**
 * Why the trace must not be taken for the patient's present EEG, or nothing if it may.
 * @param {Ward} ward
 * @param {Bed | undefined} bed
 * @param {LiveFeed} feed
 * @returns {{ headline: string, detail: string } | undefined}
 */
export function whyNotLive(ward, bed, feed) {
  const { age } = feed;
  const ageWords = age === undefined ? "" : `The last EEG is ${duration(age)} old.`;
  /** @type {(headline: string, cause?: string) => { headline: string, detail: string }} */
  const because = (headline, cause = "") => ({ headline, detail: `${ageWords} ${plain(cause)}`.trim() });

  if (!ward.isLive) return because("Not live: no link to the daemon");
  if (!bed?.admission) return because("Not monitored: the bed is vacant");
  if (bed.standby) {
    return because("Not monitored: standby", `Standby began at ${clockTime(bed.standby.startTime)}.`);
  }
  if (age !== undefined && age < STALE_SECONDS && feed.eeg.runs.length > 0) return undefined;
  if (feed.fault) return because("Not live: the EEG cannot be read", feed.fault);
  if (!feed.hasAnswered) return because("Reading the EEG…");
  return because(age === undefined ? "Not live: no EEG from this bed" : "Not live: the EEG has stopped", bed.problem);
}
