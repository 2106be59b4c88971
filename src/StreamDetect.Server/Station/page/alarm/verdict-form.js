/** @import { Alarm, Station } from "../lib/types.js" */
import { reason } from "../lib/api.js";
import { h, setText } from "../lib/dom.js";
import { refill } from "../lib/panels.js";
import { dateTime, plain } from "../lib/words.js";

const LONGEST_COMMENT = 1000;
const VERDICT_NAMES = new Map([
  ["VERDICT_TRUE_ALARM", "True alarm"],
  ["VERDICT_FALSE_ALARM", "False alarm"],
]);

/**
 * @param {string} alarmId A seizure alarm's.
 * @param {Station} station
 * @param {(alarm: Alarm) => void} onStored
 */
export function verdictForm(alarmId, station, onStored) {
  const stored = h("div", { class: "stored-review", role: "status" });
  const fault = h("p", { class: "review-fault", role: "alert" });
  const comment = h("textarea", { class: "field", rows: 2, maxlength: LONGEST_COMMENT });
  const buttons = [...VERDICT_NAMES].map(([verdict, name]) =>
    h("button", { class: "button", type: "button", value: verdict, onclick: () => store(verdict) }, name),
  );
  let isStoring = false;

  /** @param {string} verdict */
  async function store(verdict) {
    if (isStoring) return;
    setStoring(true);
    try {
      const request = { verdict, comment: comment.value, user: station.user };
      const { alarm } = await station.api.post(`/v1/alarms/${encodeURIComponent(alarmId)}:review`, request);
      setText(fault, "");
      onStored(alarm);
    } catch (error) {
      setText(fault, `The review was not stored. ${reason(error)}`);
    }
    setStoring(false);
  }

  /** The review's event can come before the call's answer, so the buttons show that they are not ready. @param {boolean} is */
  function setStoring(is) {
    isStoring = is;
    for (const button of buttons) button.ariaDisabled = String(is);
  }

  const form = station.may("clinician")
    ? [h("label", h("span", { class: "dim" }, "Comment"), comment), h("div", { class: "halves" }, buttons), fault]
    : h("p", { class: "dim" }, "Only a clinician can review an alarm.");
  return {
    element: h("div", { class: "panel verdict-form" }, h("h2", { class: "panel-title" }, "Review"), stored, form),

    /** @param {Alarm} alarm */
    show({ review }) {
      // A text area follows its default only until the user types, so a colleague's review never wipes a draft.
      if (comment.defaultValue !== (review?.comment ?? "")) comment.defaultValue = review?.comment ?? "";
      for (const button of buttons) button.setAttribute("aria-pressed", String(button.value === review?.verdict));
      refill(stored, review ?? null, () =>
        review
          ? [
              h(
                "p",
                h("strong", VERDICT_NAMES.get(review.verdict) ?? "Reviewed"),
                h("span", { class: "dim" }, ` by ${plain(review.user)}, ${dateTime(review.time)}`),
              ),
              h("p", { class: "stored-comment" }, review.comment.split(/\r?\n/).map(plain).join("\n")),
            ]
          : [h("p", "Not reviewed yet.")],
      );
    },
  };
}
