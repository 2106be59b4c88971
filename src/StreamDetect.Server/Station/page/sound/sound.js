/** @import { LiveWard } from "../link/ward.js" */
/** @import { Speaker } from "./speaker.js" */
import { recall, remember } from "../shell/memory.js";
import { SoundSchedule } from "./schedule.js";

const HUSH_MS = 120_000;

/**
 * Sounds the ward's alarms, while it is this tab's turn.
 * @param {LiveWard} ward
 * @param {Speaker} speaker
 */
export function startSound(ward, speaker) {
  const schedule = new SoundSchedule(speaker);
  const endHush = () => remember("hushed-at", "");
  ward.addEventListener("alarm", (event) => /** @type {CustomEvent} */ (event).detail.sounding && endHush());
  ward.addEventListener("change", () => {
    if (ward.isLive && hushSecondsLeft()) endHush();
    const isOnDuty = speaker.canSound && !ward.anotherTabSounds && ward.status !== "signed-out";
    const isHeard = isOnDuty && !hushSecondsLeft();
    speaker.putOffFailSafe(isOnDuty);
    schedule.advance(isHeard ? [...ward.alarms.values()] : [], isHeard && ward.isCutOff, ward.now());
  });
}

/** The audio pause of a station that is cut off, and so cannot ask the daemon for one. */
export function hush() {
  if (!hushSecondsLeft()) remember("hushed-at", String(Date.now()));
}

export function hushSecondsLeft() {
  const passed = Date.now() - Number(recall("hushed-at"));
  return passed >= 0 && passed < HUSH_MS ? (HUSH_MS - passed) / 1000 : 0;
}
