/** @import { Bed } from "../lib/types.js" */
import { dateTime, plain } from "../lib/words.js";

/**
 * @param {Bed} bed
 * @returns {Record<string, string | undefined>}
 */
export function bedFacts({ admission, burden, ownModel, spikeRate, standby, stream }) {
  if (!admission) return {};
  /** @param {number} share */
  const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`);
  const { leftPerMinute = 0, rightPerMinute = 0, bothPerMinute = 0 } = spikeRate ?? {};
  const spikes = `L ${leftPerMinute.toFixed(1)} · R ${rightPerMinute.toFixed(1)} · both ${bothPerMinute.toFixed(1)}`;
  return {
    Patient: plain(admission.label),
    Admitted: dateTime(admission.time),
    "Standby until": standby && (standby.endTime ? dateTime(standby.endTime) : "it is ended"),
    "Own seizure model": ownModel && `${plain(ownModel.name)}, since ${dateTime(ownModel.time)}`,
    "Burden, 5 min": burden ? percent(burden.lastFiveMinutes) : "not measured",
    "Burden, 1 h": burden ? percent(burden.lastHour) : "not measured",
    "Spikes a minute": spikeRate ? spikes : "not measured",
    Stream: stream && `${plain(stream.name)}, ${Math.round(stream.rateHz)} Hz`,
  };
}
