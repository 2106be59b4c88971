/** @import { Report } from "./types.js" */
import { trendsPanel } from "../draw/trends.js";
import { h } from "../lib/dom.js";
import { plain } from "../lib/words.js";
import { elapsed, panel } from "./parts.js";
import { onsetOf, seizureBrowser } from "./seizures.js";
import { models, spikes, summary, warnings } from "./summary.js";

/** @type {Report} */
const report = JSON.parse(document.getElementById("report")?.textContent ?? "");
const browser = report.seizures.length > 0 ? seizureBrowser(report) : undefined;

document
  .querySelector("main")
  ?.replaceWith(
    h(
      "main",
      { class: "report" },
      h(
        "header",
        {},
        h("h1", {}, plain(report.name)),
        h(
          "p",
          { class: "dim" },
          `StreamDetect ${report.version} is research software, not a certified medical device.`,
        ),
      ),
      summary(report),
      warnings(report),
      report.trends.seizureScores.length > 0 && wholeRecording(),
      browser?.elements,
      spikes(report),
      models(report),
    ),
  );

function wholeRecording() {
  const scorers = report.models.filter((model) => model.task === "seizure");
  const marks = report.seizures.map((seizure, at) => ({
    time: onsetOf(seizure) * 1000,
    label: `Seizure ${at + 1}, at ${elapsed(onsetOf(seizure))}`,
  }));
  const trends = trendsPanel();
  trends.show(
    { ...report.trends, threshold: scorers[0]?.threshold },
    {
      formatTime: (time) => elapsed(time / 1000),
      marks,
      onPick(time) {
        const distances = marks.map((mark) => Math.abs(mark.time - time));
        browser?.open(distances.reduce((nearest, distance, at) => (distance < distances[nearest] ? at : nearest), 0));
      },
    },
  );
  const whose =
    scorers.length > 1 &&
    h("p", { class: "dim" }, `The seizure probability is that of ${plain(scorers[0].name)} alone.`);
  return panel("Whole recording, by time from its start", whose, trends.element);
}
