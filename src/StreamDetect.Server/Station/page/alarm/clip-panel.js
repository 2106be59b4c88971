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
export async function clipPanel(alarm, station, verdict) {
  const { api, signal } = station;
  const path = `/v1/clips/${encodeURIComponent(alarm.id)}`;
  const element = h("div", { class: "alarm-evidence" });
  const state = h("p", { class: "dim" });
  const download = h("button", { class: "button", type: "button", onclick: save }, "Download EDF+");
  const file = h("div", { class: "panel clip-file" }, state, station.may("clinician") && download);
  const threshold = await thresholdNow(alarm, station);
  /** @type {ReturnType<typeof seizureReview> | undefined} */
  let review;

  function save() {
    const fileName = `seizure-${alarm.id}.edf`;
    api
      .download(`${path}/eeg.edf`, fileName)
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
        const parts = { clip, readSignal, threshold, thresholdName: "threshold now", beside: [verdict, file], signal };
        review = seizureReview(parts);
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

/**
 * An alarm does not keep its threshold. The bed's is worth showing only for the same patient and model.
 * @param {Alarm} alarm
 * @param {Station} station
 * @returns {Promise<number | undefined>}
 */
async function thresholdNow({ bed, admissionId, seizure }, { api }) {
  try {
    const [{ beds }, { beds: trends }] = await Promise.all([
      api.get("/v1/beds"),
      api.get("/v1/beds:listTrends", { bed, seconds: 10 }),
    ]);
    const model = beds.find((/** @type {{ name: string }} */ found) => found.name === bed)?.modelSha256;
    const isSame = trends[0]?.admissionId === admissionId && model === seizure?.modelSha256;
    return isSame ? trends[0].trends.threshold : undefined;
  } catch {
    return undefined;
  }
}
