/** @import { Trends } from "../lib/types.js" */
import { h, setText, svg } from "../lib/dom.js";

export const TREND_SECONDS = 3600;

/** A tile's seizure score over the last hour. Time that was not analysed has no ground under it. */
export function hourTrend() {
  const [ground, calm, high, threshold] = ["ground", "calm", "high", "threshold"].map((name) =>
    svg("path", { class: `hour-${name}` }),
  );
  const caption = h("span", { class: "hour-caption" });
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${TREND_SECONDS} 100`, preserveAspectRatio: "none", "aria-hidden": true },
    ground,
    calm,
    high,
    threshold,
  );
  const axis = h("div", { class: "hour-axis", "aria-hidden": true }, h("span", "−60 min"), caption, h("span", "now"));
  /** @type {Trends | undefined | null} */
  let shown = null;

  /**
   * @param {Trends | undefined} trends
   * @param {number} now
   */
  function show(trends, now) {
    if (trends === shown) return;
    shown = trends;
    setText(caption, trends ? "Seizure score" : "No trend");
    const { seizureScores = [], stepSeconds = 0, threshold: limit = 0 } = trends ?? {};
    const start = trends ? TREND_SECONDS - (now - Date.parse(trends.startTime)) / 1000 : 0;
    /** @type {(height: (score: number) => number) => string} */
    const bars = (height) =>
      seizureScores
        .map((score, step) =>
          score >= 0 && height(score)
            ? `M${Math.round(start + step * stepSeconds)} 100v${-height(score).toFixed(1)}h${stepSeconds}V100z`
            : "",
        )
        .join("");
    ground.setAttribute(
      "d",
      bars(() => 100),
    );
    calm.setAttribute(
      "d",
      bars((score) => (score < limit ? Math.max(2, score * 100) : 0)),
    );
    high.setAttribute(
      "d",
      bars((score) => (score >= limit ? score * 100 : 0)),
    );
    threshold.setAttribute("d", trends ? `M0 ${100 - limit * 100}H${TREND_SECONDS}` : "");
  }

  return { element: h("div", { class: "hour" }, picture, axis), show };
}
