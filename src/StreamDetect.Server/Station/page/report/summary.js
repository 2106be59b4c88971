/** @import { Report, ReportModel } from "./types.js" */
import { h } from "../lib/dom.js";
import { duration, plain } from "../lib/words.js";
import { counted, facts, panel, recordedAt, table } from "./parts.js";

const MOST_SPIKE_CHANNELS = 6;

/** @param {Report} report */
export function summary(report) {
  const [headline, detail] = finding(report);
  const gaps = report.seconds - report.recordedSeconds;
  return h(
    "section",
    { class: "panel report-summary" },
    h("div", { class: "report-finding" }, h("h2", {}, headline), h("p", { class: "dim" }, detail)),
    facts([
      ["Start", recordedAt(report, 0)],
      ["Length", `${duration(report.seconds)}${gaps >= 0.5 ? `, ${duration(gaps)} of it gaps` : ""}`],
      ["Analysed", duration(analysedSeconds(report, "seizure"))],
      ["Signal", `${counted(report.channels, "channel")} at ${Number(report.rateHz.toFixed(2))} Hz, ${report.format}`],
      ["Spikes", spikeWords(report)],
    ]),
  );
}

/** @param {Report} report */
export function warnings(report) {
  const sentences = report.warnings.map((warning) =>
    plain(warning).replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()),
  );
  return (
    sentences.length > 0 &&
    panel(
      "Warnings",
      h(
        "ul",
        { class: "report-warnings" },
        sentences.map((sentence) => h("li", {}, sentence)),
      ),
    )
  );
}

/** @param {Report} report */
export function spikes(report) {
  const minutes = analysedSeconds(report, "spike") / 60;
  if (!report.spikes || minutes === 0 || spikeCount(report) === 0) return null;
  const { sides, channels } = report.spikes;
  const rate = (/** @type {number} */ count) => `${count}, or ${(count / minutes).toFixed(2)} a minute`;
  const commonest = channels.toSorted((one, other) => other.count - one.count).slice(0, MOST_SPIKE_CHANNELS);
  return panel(
    "Spikes",
    facts([
      ["Left", rate(sides.left ?? 0)],
      ["Right", rate(sides.right ?? 0)],
      ["Both sides or midline", rate(spikeCount(report) - (sides.left ?? 0) - (sides.right ?? 0))],
      [
        "Most often strongest in",
        commonest.map(({ name, count }) => `${plain(name)} (${count})`).join(", ") || "Not known",
      ],
    ]),
  );
}

/** @param {Report} report */
export function models(report) {
  const rows = report.models.map((model) => [
    plain(model.name),
    model.task === "seizure" ? "Seizures" : "Spikes",
    plain(model.sensitivity ?? "–"),
    Number(model.threshold.toFixed(3)),
    model.channels,
    duration(model.analysedSeconds),
    h("code", {}, model.sha256),
  ]);
  const limits = report.models
    .filter((model) => model.limits.length > 0)
    .map((model) =>
      h(
        "details",
        {},
        h("summary", {}, `Limits of the model ${plain(model.name)}`),
        h(
          "ul",
          {},
          model.limits.map((limit) => h("li", {}, plain(limit))),
        ),
      ),
    );
  return panel(
    "Models",
    table("Models", ["Name", "Finds", "Sensitivity", "Threshold", "Channels", "Analysed", "SHA-256"], rows),
    ...limits,
  );
}

/**
 * No detection must not pass for no seizure where nothing was analysed.
 * @param {Report} report
 */
function finding(report) {
  const analysed = analysedSeconds(report, "seizure");
  if (!report.models.some((model) => model.task === "seizure")) {
    return ["Not searched for seizures", "No seizure model ran, so this says nothing about seizures."];
  }
  if (analysed === 0) {
    return ["Not analysed", "No part of the recording could be scored, so this says nothing about seizures."];
  }
  const missed = report.seconds - analysed;
  const rest = missed >= 1 ? ` ${duration(missed)} of the recording was not analysed.` : "";
  const lengths = report.seizures.map(({ clip }) => clip.endSeconds - clip.onsetSeconds);
  if (lengths.length === 0) {
    const isPartial = missed >= 1 && missed > report.seconds / 100;
    return [
      isPartial ? "No seizure detected in the part analysed" : "No seizure detected",
      `The model misses some seizures, so this rules none out.${rest}`,
    ];
  }
  const total = duration(lengths.reduce((sum, length) => sum + length));
  const longest =
    lengths.length > 1
      ? ` in all, the longest ${duration(lengths.reduce((most, length) => Math.max(most, length)))}`
      : "";
  return [
    `${counted(lengths.length, "seizure")} detected`,
    `${total}${longest}, counting any pause of under 90 s. These are a model's detections, which nobody has confirmed.${rest}`,
  ];
}

/** @param {Report} report */
function spikeWords(report) {
  if (!report.spikes) return "Not searched for";
  return analysedSeconds(report, "spike") > 0 ? `${spikeCount(report)} detected` : "Not analysed";
}

/** @param {Report} report */
function spikeCount(report) {
  return Object.values(report.spikes?.sides ?? {}).reduce((sum, count) => sum + count, 0);
}

/**
 * @param {Report} report
 * @param {ReportModel["task"]} task
 */
function analysedSeconds(report, task) {
  return Math.max(0, ...report.models.filter((model) => model.task === task).map((model) => model.analysedSeconds));
}
