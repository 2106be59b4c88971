/** @import { Station } from "../lib/types.js" */
/** @import { LiveWard } from "../link/ward.js" */
/** @import { Speaker } from "../sound/speaker.js" */
import { h, setText } from "../lib/dom.js";
import { clockTime, plain } from "../lib/words.js";
import { alarmList } from "./alarm-list.js";
import { gapBanner, linkBanner, soundBanner } from "./banners.js";
import { listenForKeys } from "./keys.js";
import { pauseButton } from "./pause-button.js";
import { openSettings } from "./settings.js";
import { announcer } from "./title.js";
import { toasts } from "./toasts.js";

const PLACES = [
  { key: "W", name: "Ward", href: "#/" },
  { key: "H", name: "History", href: "#/history" },
  { key: "S", name: "Shift", href: "#/shift" },
];

const STATUS_WORDS = {
  connecting: "Connecting",
  live: "Live",
  lost: "Not live",
  refused: "Not live",
  "signed-out": "Signed out",
};

/**
 * Puts all that is on every view around `main`.
 * @param {HTMLElement} main
 * @param {Station} station
 * @param {LiveWard} ward
 * @param {Speaker} speaker
 */
export function buildFrame(main, station, ward, speaker) {
  // Banners go first, since they move the list and it must know.
  const banners = { link: linkBanner(ward), sound: soundBanner(ward, speaker) };
  const alarms = alarmList(station, ward);
  const pause = pauseButton(station, "");
  const openHelp = listenForKeys([
    { key: "A", does: "Acknowledge the first alarm in the list", run: alarms.acknowledgeFirst },
    { key: "P", does: "Pause the sound for 2 minutes", run: () => pause.checkVisibility() && pause.click() },
    { key: "L", does: "Go to the alarm list", run: alarms.focus },
    ...PLACES.map(({ key, name, href }) => ({ key, does: `Open ${name}`, run: () => location.assign(href) })),
  ]);

  const links = PLACES.map(({ name, href }) => h("a", { href }, name));
  const [status, clock, user] = [h("span", { class: "link-status" }), h("time", { class: "clock" }), h("span")];
  const bar = h(
    "div",
    { class: "top-bar" },
    h("span", { class: "brand" }, h("img", { src: "/station/icon.svg", alt: "" }), h("span", "StreamDetect")),
    h("nav", { "aria-label": "Views" }, links),
    h(
      "div",
      { class: "toolbar" },
      pause,
      h("button", { class: "button", onclick: () => speaker.play(2) }, "Test sound"),
      h(
        "button",
        { class: "button user-button", onclick: () => openSettings(ward) },
        h("span", { class: "visually-hidden" }, "Settings: "),
        user,
      ),
      h("button", { class: "button keys-button", onclick: openHelp }, "Keys"),
    ),
    h("p", { class: "now" }, status, clock),
  );
  const notice = h(
    "p",
    { class: "notice" },
    "Research software, not a certified medical device. Do not rely on it alone.",
  );
  document.body.replaceChildren(
    h("header", bar, banners.link, announcer(ward, speaker)),
    alarms.element,
    main,
    h("footer", toasts, gapBanner(ward), banners.sound, notice),
  );
  document.body.classList.add("station");

  function render() {
    if (document.body.dataset.link !== ward.status) document.body.dataset.link = ward.status;
    setText(status, STATUS_WORDS[ward.status]);
    setText(clock, clockTime(ward.now()));
    setText(user, plain(station.user || ward.link?.caller?.name || "This station"));
    const here = (location.hash || "#/").split("?")[0];
    for (const link of links) link.ariaCurrent = link.hash === here ? "page" : null;
  }
  ward.addEventListener("change", render);
  addEventListener("hashchange", render);
  render();

  // Lamps that flash out of step look like a faster flash, and so like another priority.
  addEventListener("animationstart", ({ target }) => {
    for (const animation of /** @type {Element} */ (target).getAnimations()) animation.startTime = 0;
  });
}
