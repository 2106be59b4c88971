/** @import { Alarm, Bed, Trends, Ward } from "../lib/types.js" */
import { h, setText } from "../lib/dom.js";
import { clockTime, kindName, plain, priorityMark, priorityRank, stateName } from "../lib/words.js";
import { paintAlarm } from "../shell/urgency.js";
import { hourTrend } from "./hour-trend.js";

const UNKNOWN = "–";

/** @typedef {{ bed: Bed, alarms: Alarm[], trends?: Trends }} BedPicture Alarms come most urgent first. */

/**
 * @param {string} bedName
 * @param {Ward} ward
 */
export function bedTile(bedName, ward) {
  const label = h("span", { class: "tile-label" });
  const [mark, headline, more] = [h("span", { class: "alarm-mark" }), h("strong"), h("span", { class: "tile-more" })];
  const detail = h("p", { class: "tile-detail" });
  const trend = hourTrend();
  const [signal, burden, spikes] = [h("dd"), h("dd"), h("dd")];
  /** @type {(name: string, unit: string, value: HTMLElement) => HTMLElement} */
  const figure = (name, unit, value) => h("div", h("dt", name, h("span", { class: "tile-unit" }, unit)), value);
  const element = h(
    "a",
    { class: "tile", href: `#/bed/${encodeURIComponent(bedName)}` },
    h(
      "div",
      { class: "tile-face" },
      h("div", { class: "tile-head" }, h("h2", { title: plain(bedName) }, plain(bedName)), label),
      h("p", { class: "tile-state lamp" }, mark, headline, more),
      detail,
      trend.element,
      h(
        "dl",
        { class: "tile-figures" },
        figure("Signal", "", signal),
        figure("Burden", ", 1 h", burden),
        figure("Spikes", "/min", spikes),
      ),
    ),
  );

  /** @param {BedPicture} picture */
  function update({ bed, alarms, trends }) {
    // A new low alarm must not hide an acknowledged status epilepticus.
    const [alarm] = ward.isLive ? alarms.toSorted((a, b) => priorityRank(b.priority) - priorityRank(a.priority)) : [];
    const state = ward.isLive ? stateName(bed.state) : "No data";
    const isAnalysed = ward.isLive && bed.state === "BED_STATE_ANALYSING";
    paintAlarm(element, alarm);
    element.classList.toggle("analysed", isAnalysed);
    element.classList.toggle("resting", !bed.admission || !!bed.standby);
    setText(label, plain(bed.admission?.label ?? ""));
    setText(mark, alarm ? priorityMark(alarm.priority) : "");
    setText(headline, alarm ? kindName(alarm.kind) : state);
    setText(
      more,
      alarm
        ? [alarms.length > 1 && `+${alarms.length - 1}`, alarm.acknowledgement && "✓"].filter(Boolean).join(" ")
        : "",
    );
    setText(detail, ward.isLive ? describe(bed, alarm) : "");
    trend.show(trends, ward.now());

    const { spikeRate: rate, badElectrodes: bad } = bed;
    const isPoor = alarms.some(({ kind }) => kind === "ALARM_KIND_POOR_SIGNAL");
    setText(
      signal,
      !isAnalysed
        ? ward.isLive && bed.state === "BED_STATE_STREAM_LOST"
          ? "Lost"
          : UNKNOWN
        : bad.length
          ? `${bad.length} bad`
          : isPoor
            ? "Poor"
            : "Good",
    );
    setText(burden, ward.isLive && bed.burden ? percent(bed.burden.lastHour) : UNKNOWN);
    setText(
      spikes,
      isAnalysed && rate ? (rate.leftPerMinute + rate.rightPerMinute + rate.bothPerMinute).toFixed(1) : UNKNOWN,
    );
  }

  return { element, update };
}

/**
 * @param {Bed} bed
 * @param {Alarm | undefined} alarm
 */
function describe({ standby, problem, badElectrodes, admission, streamInReach }, alarm) {
  if (standby)
    return standby.endTime ? `Not monitored until ${clockTime(standby.endTime)}` : "Not monitored until resumed";
  if (!admission) return streamInReach ? "Not monitored, but its stream is live" : "Not monitored";
  if (problem) return plain(problem);
  if (alarm?.seizure) return `Onset ${clockTime(alarm.seizure.onsetTime)}${alarm.endTime ? ", now over" : ""}`;
  return badElectrodes.length ? `Check ${plain(badElectrodes.join(", "))}` : "";
}

/**
 * Only no seizure at all reads as 0.
 * @param {number} share
 */
function percent(share) {
  return share > 0 && share < 0.01 ? "<1%" : `${Math.round(share * 100)}%`;
}
