/** @import { Clip } from "../lib/types.js" */
import { h, svg } from "../lib/dom.js";
import { plain } from "../lib/words.js";
import { headFigure, headLinks, headPoint } from "./head.js";
import { sideOf } from "./sites.js";

const RANKED_CHANNELS = 8;

/** Which channels drove a seizure: when its alarm was raised, or at their highest. */
export class ScalpMap {
  #figure = h("div");
  #atAlarm = h("button", { class: "button", type: "button", onclick: () => this.#choose(false) }, "At the alarm");
  #highest = h("button", { class: "button", type: "button", onclick: () => this.#choose(true) }, "Whole seizure");
  #choices = h("div", { class: "halves" }, this.#atAlarm, this.#highest);
  element = h("div", this.#choices, this.#figure);
  /** @type {Clip["channels"]} */
  #channels = [];
  #wantsPeaks = false;

  /** @param {Clip["channels"]} channels */
  show(channels) {
    this.#channels = channels;
    const canChoose = channels.some((channel) => channel.raisedScore > 0);
    const isPeaks = this.#wantsPeaks || !canChoose;
    this.#choices.hidden = !canChoose;
    this.#atAlarm.ariaPressed = String(!isPeaks);
    this.#highest.ariaPressed = String(isPeaks);
    const scores = channels.map(({ name, peakScore, raisedScore }) => ({
      name,
      score: isPeaks ? peakScore : raisedScore,
    }));
    this.#figure.replaceChildren(scalpFigure(scores));
  }

  /** @param {boolean} wantsPeaks */
  #choose(wantsPeaks) {
    this.#wantsPeaks = wantsPeaks;
    this.show(this.#channels);
  }
}

/**
 * Each channel is a line between its electrodes, as thick as its score.
 * @param {{ name: string, score: number }[]} channels
 */
function scalpFigure(channels) {
  if (channels.length === 0) {
    return h("p", { class: "dim" }, "The model gave no scores for single channels.");
  }
  const ranked = channels
    .map((channel) => ({ ...channel, side: sideOf(channel.name) }))
    .sort((a, b) => b.score - a.score);
  const leaders = ranked.slice(0, RANKED_CHANNELS);
  const links = ranked.toReversed().flatMap(({ name, score, side }) =>
    headLinks(name, {
      class: `driver side-${side}`,
      "stroke-width": 1 + 13 * score ** 2,
      "stroke-opacity": 0.25 + 0.75 * score ** 2,
    }),
  );
  const sites = [...new Set(channels.flatMap(({ name }) => name.split("-")))].flatMap((name) => {
    const point = headPoint(name);
    const shapes = [svg("circle", { r: 10.5 }), svg("text", { "font-size": 9 }, name)];
    return point ? [svg("g", { class: "site good", transform: `translate(${point.x} ${point.y})` }, ...shapes)] : [];
  });
  const rows = leaders.map(({ name, score, side }) => {
    const bar = h("span", { class: `rank-bar side-${side}` });
    bar.style.width = `${score * 100}%`;
    return h(
      "li",
      {},
      h("span", {}, plain(name)),
      h("span", { class: "dim" }, side),
      h("span", { class: "rank-track" }, bar),
      h("span", {}, score.toFixed(2)),
    );
  });
  const names = leaders.map(({ name }) => plain(name)).join(", ");
  return h(
    "div",
    { class: "scalp-map" },
    headFigure(`Scalp map. The highest scores were in ${names}.`, ...links, ...sites),
    h("ol", { class: "rank", "aria-label": "Channels by score" }, ...rows),
  );
}
