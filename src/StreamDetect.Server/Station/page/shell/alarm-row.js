/** @import { Alarm, Station } from "../lib/types.js" */
import { h, setText } from "../lib/dom.js";
import { clockTime, duration, kindName, plain, priorityMark, priorityName } from "../lib/words.js";
import { paintAlarm, seizureOf } from "./urgency.js";

/** Longer than it takes to see that a row has moved, and hold back a click or a key. */
export const SETTLE_MS = 700;

/**
 * One alarm, with its colours and its button.
 * @param {Alarm} first
 * @param {Station} station
 */
export function changingAlarmRow(first, station) {
  const bedName = first.bed ? plain(first.bed) : "Daemon";
  const subject = `${kindName(first.kind)}, ${bedName}`;
  const mark = h("span", { class: "alarm-mark", "aria-hidden": true });
  const priority = h("span", { class: "visually-hidden" });
  const message = h("p", { class: "alarm-row-message" });
  const progress = h("p", { class: "alarm-row-progress" });
  const notStored = h("span", { class: "badge", hidden: true }, "Not stored");
  const button = h("button", { class: "button", "aria-label": `Acknowledge ${subject}`, onclick }, "Acknowledge");
  const seizure = seizureOf(first);
  const element = h(
    "div",
    { class: "alarm-row", tabindex: -1 },
    h(
      "p",
      { class: "alarm-row-band lamp" },
      mark,
      priority,
      h("strong", kindName(first.kind)),
      h("time", clockTime(first.raiseTime)),
    ),
    h(
      "div",
      { class: "alarm-row-body" },
      first.bed
        ? h("a", { class: "alarm-row-bed", href: `#/bed/${encodeURIComponent(first.bed)}`, title: bedName }, bedName)
        : h("span", { class: "alarm-row-bed" }, bedName),
      h(
        "div",
        { class: "alarm-row-actions" },
        seizure &&
          h(
            "a",
            { class: "button", href: `#/alarm/${encodeURIComponent(seizure)}`, "aria-label": `EEG of ${subject}` },
            "EEG",
          ),
        button,
      ),
      message,
      h("div", { class: "alarm-row-foot" }, progress, notStored),
    ),
  );

  /** @param {MouseEvent} event */
  function onclick(event) {
    // The second click of a double one may have been meant for the row that was here before.
    if (event.detail < 2 && button.ariaDisabled !== "true") station.acknowledge(first.id);
  }

  /** @param {Alarm} alarm */
  function update(alarm) {
    paintAlarm(element, alarm);
    setText(mark, priorityMark(alarm.priority));
    setText(priority, `${priorityName(alarm.priority)} priority: `);
    setText(message, plain(alarm.message));
    message.title = plain(alarm.message);
    setText(progress, describeProgress(alarm, station.ward.now()));
    const isAnswerable = alarm.active && !alarm.acknowledgement && station.may("clinician");
    if (!isAnswerable && document.activeElement === button) element.focus({ preventScroll: true });
    button.hidden = !isAnswerable;
  }

  return { id: first.id, element, button, notStored, update };
}

/**
 * @param {Alarm} alarm
 * @param {number} now
 */
function describeProgress({ endTime, acknowledgement, audioPause }, now) {
  return [
    endTime ? `Ended ${clockTime(endTime)}` : "Ongoing",
    acknowledgement && `✓ Acknowledged by ${plain(acknowledgement.user)}`,
    audioPause && `Sound paused ${duration((Date.parse(audioPause.endTime) - now) / 1000)}`,
  ]
    .filter(Boolean)
    .join(" · ");
}
