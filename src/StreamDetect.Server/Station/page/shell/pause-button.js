/** @import { Station } from "../lib/types.js" */
import { reason } from "../lib/api.js";
import { h, setText } from "../lib/dom.js";
import { hush, hushSecondsLeft } from "../sound/sound.js";

/**
 * Pauses what is sounding, and counts the pause down.
 * @param {Station} station
 * @param {string} bed Empty for the whole ward.
 */
export function pauseButton(station, bed) {
  const { ward } = station;
  const button = h("button", { class: "button pause-button", onclick });

  async function onclick() {
    if (button.hidden || button.ariaDisabled === "true") return;
    if (!ward.isLive) return hush();
    await station.api
      .post("/v1/alarms:pauseAudio", { bed, user: station.user })
      .catch((error) => station.notify(`The sound was not paused. ${reason(error)}`));
  }

  function render() {
    const alarms = [...ward.alarms.values()].filter((alarm) => !bed || alarm.bed === bed);
    const ends = alarms.flatMap(({ audioPause }) => (audioPause ? [Date.parse(audioPause.endTime)] : []));
    const isSounding = ward.isLive ? alarms.some((alarm) => alarm.sounding) : !hushSecondsLeft();
    const isPaused = !isSounding && (!ward.isLive || ends.length > 0);
    const seconds = Math.max(0, Math.ceil(ward.isLive ? (Math.min(...ends) - ward.now()) / 1000 : hushSecondsLeft()));
    setText(
      button,
      isPaused ? `Sound paused ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}` : "Pause sound",
    );
    button.classList.toggle("paused", isPaused);
    button.ariaDisabled = String(!isSounding);
    button.hidden = ward.isLive ? !station.may("clinician") : bed !== "";
  }

  ward.addEventListener("change", render, { signal: station.signal });
  render();
  return button;
}
