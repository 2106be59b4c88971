/** @import { LiveWard } from "../link/ward.js" */
/** @import { Speaker } from "../sound/speaker.js" */
import { h, setText } from "../lib/dom.js";
import { clockTime, plain } from "../lib/words.js";
import { openSignIn } from "../sign-in/form.js";

/**
 * Says that the station is cut off from the daemon.
 * @param {LiveWard} ward
 */
export function linkBanner(ward) {
  const [headline, detail] = [h("strong"), h("span")];
  const signIn = h("button", { class: "button", onclick: () => openSignIn(ward) }, "Sign in again");
  const mark = h("span", { class: "alarm-mark lamp", "aria-hidden": true }, "***");
  const words = h("p", { role: "alert" }, headline, " ", detail);
  const element = h(
    "div",
    { class: "banner link-banner unanswered", "data-priority": "high", hidden: true },
    mark,
    words,
    signIn,
  );
  ward.addEventListener("change", () => {
    element.hidden = !ward.isCutOff;
    signIn.hidden = ward.status !== "refused";
    const { heardAt = 0, clockOffset = 0, refusal = "" } = ward.link ?? {};
    const since = heardAt ? ` What it shows is from ${clockTime(heardAt + clockOffset)}.` : "";
    setText(headline, ward.isCutOff ? cutOffHeadline(ward) : "");
    setText(detail, ward.isCutOff ? `This station gets no alarms.${since} ${plain(refusal) || "Reconnecting…"}` : "");
  });
  return element;
}

/** @param {LiveWard} ward */
export function cutOffHeadline(ward) {
  return ward.status === "refused" ? "Sign-in has ended." : "Connection to the daemon lost.";
}

/**
 * Says that no tab can sound.
 * @param {LiveWard} ward
 * @param {Speaker} speaker
 */
export function soundBanner(ward, speaker) {
  const words = h(
    "p",
    { role: "alert" },
    h("strong", "The browser has blocked sound."),
    " Alarms are silent until you click or press a key.",
  );
  // Any click turns it on.
  const button = h("button", { class: "button" }, "Turn sound on");
  const element = h("div", { class: "banner sound-banner", "data-priority": "medium", hidden: true }, words, button);
  ward.addEventListener("change", () => {
    element.hidden = speaker.canSound || ward.anotherTabSounds || !(ward.isLive || ward.isCutOff);
  });
  return element;
}

/**
 * Says, until someone has read it, that events were missed for good.
 * @param {LiveWard} ward
 */
export function gapBanner(ward) {
  const words = h(
    "p",
    { role: "alert" },
    h("strong", "Alarms may have been missed."),
    " The daemon's journal does not cover the time that this station was away. Check each bed.",
  );
  const dismiss = h("button", { class: "button", onclick: () => element.toggleAttribute("hidden", true) }, "Dismiss");
  /** @type {HTMLElement} */
  const element = h("div", { class: "banner", "data-priority": "low", hidden: true }, words, dismiss);
  ward.addEventListener("gap", () => element.toggleAttribute("hidden", false));
  return element;
}
