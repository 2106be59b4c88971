/** @import { Alarm, Clip, Station } from "../lib/types.js" */
import { ApiError, reason } from "../lib/api.js";
import { h, setText } from "../lib/dom.js";
import { nothingShown, refill } from "../lib/panels.js";
import { poll } from "../lib/poll.js";
import { duration } from "../lib/words.js";
import { seizureReview } from "../review/seizure-review.js";

const GROWING_MS = 2000;
const RETRY_MS = 3000;

/**
 * A seizure alarm's stored EEG, refreshed while it grows.
 * @param {Alarm} alarm
 * @param {Station} station
 * @param {HTMLElement} verdict Shown with or without EEG.
 */
export function clipPanel(alarm, station, verdict) {
  const { api, signal } = station;
  const path = `/v1/clips/${encodeURIComponent(alarm.id)}`;
  const element = h("div", { class: "alarm-evidence" });
  const state = h("p", { class: "dim" });
  const download = h("button", { class: "button", type: "button", onclick: save }, "Download EDF+");
  const file = h("div", { class: "panel clip-file" }, state, station.may("clinician") && download);
  /** @type {ReturnType<typeof seizureReview> | undefined} */
  let review;

  function save() {
    const fileName = `seizure-${alarm.id}.edf`;
    api
      .download(`${path}/eeg.edf?user=${encodeURIComponent(station.user)}`, fileName)
      .catch((error) => station.notify(`The EEG was not downloaded. ${reason(error)}`));
  }

  /** @type {(startSeconds: number, durationSeconds: number) => Promise<any>} */
  const readSignal = async (startSeconds, durationSeconds) =>
    (await api.get(`${path}/signal`, { startSeconds, durationSeconds })).signal;

  poll(signal, async () => {
    try {
      /** @type {Clip} */
      const clip = await api.get(path);
      if (review) review.update(clip);
      else {
        review = seizureReview({ clip, readSignal, beside: [verdict, file], signal });
        element.replaceChildren(review);
      }
      const end = !clip.complete ? ", still recording" : clip.truncated ? ", cut short" : "";
      setText(state, `${duration(clip.durationSeconds)} of EEG${end}`);
      return clip.complete ? Number.POSITIVE_INFINITY : GROWING_MS;
    } catch (error) {
      setText(state, `Not up to date. ${reason(error)}`);
      if (!review) {
        refill(element, reason(error), () => [
          h(
            "div",
            { class: "seizure-review" },
            nothingShown("No EEG to show", reason(error)),
            h("div", { class: "side-column" }, verdict),
          ),
        ]);
      }
      return error instanceof ApiError && error.status === 404 ? Number.POSITIVE_INFINITY : RETRY_MS;
    }
  });
  return element;
}
