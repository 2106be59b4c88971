/** @import { LiveWard } from "../link/ward.js" */
/** @import { Speaker } from "../sound/speaker.js" */
import { h, setText } from "../lib/dom.js";
import { kindName, plain, priorityMark, priorityName } from "../lib/words.js";
import { cutOffHeadline } from "./banners.js";
import { byUrgency } from "./urgency.js";

/**
 * Puts the most urgent thing in the tab's title, and returns an element that says it to a screen reader.
 * @param {LiveWard} ward
 * @param {Speaker} speaker
 */
export function announcer(ward, speaker) {
  const element = h("p", { class: "visually-hidden", "aria-live": "assertive" });
  ward.addEventListener("change", () => {
    const [first, ...others] = byUrgency(ward.alarms.values()).filter((alarm) => !alarm.acknowledgement);
    const alarm = first && [kindName(first.kind), plain(first.bed)].filter(Boolean).join(", ");
    const more = others.length ? ` (+${others.length})` : "";
    setText(element, first ? `${priorityName(first.priority)} priority: ${alarm}${more}` : "");
    const title = [
      ward.isCutOff
        ? `*** ${cutOffHeadline(ward).slice(0, -1)}`
        : first && `${priorityMark(first.priority)} ${alarm}${more}`,
      ward.status === "signed-out" ? "Signed out" : !speaker.canSound && !ward.anotherTabSounds && "No sound",
      "StreamDetect",
    ]
      .filter(Boolean)
      .join(" · ");
    if (document.title !== title) document.title = title;
  });
  return element;
}
