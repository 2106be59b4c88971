/** @import { Alarm } from "../lib/types.js" */
import { clockTime, dateTime, duration, plain } from "../lib/words.js";

/**
 * @param {Alarm} alarm
 * @returns {Record<string, string | undefined>}
 */
export function alarmFacts({ seizure, raiseTime, endTime, acknowledgement }) {
  return {
    Raised: dateTime(raiseTime),
    Onset: seizure && `${duration(seizure.raisedSeconds - seizure.onsetSeconds)} before`,
    [endTime ? "Length" : "Length so far"]: seizure && duration(seizure.endSeconds - seizure.onsetSeconds),
    "Highest score": seizure?.score.toFixed(2),
    Ended: endTime ? clockTime(endTime) : "not yet",
    Acknowledged: acknowledgement ? `${clockTime(acknowledgement.time)} by ${plain(acknowledgement.user)}` : "no",
    "Model SHA-256": seizure && `${seizure.modelSha256.slice(0, 16)}…`,
  };
}
