import { h, svg } from "../lib/dom.js";
import { plain } from "../lib/words.js";
import { headFigure, headLinks, headPoint } from "./head.js";
import { clamp } from "./scales.js";
import { TEN_TWENTY } from "./sites.js";

const SMALLEST_NAMED_RADIUS = 8;

/**
 * @param {string[]} electrodes Those that the stream has.
 * @param {string[]} bad Electrodes, or pairs for a bipolar stream.
 */
export function electrodeMap(electrodes, bad) {
  const present = new Set([...electrodes, ...bad]);
  const absent = TEN_TWENTY.filter((name) => !present.has(name));
  const sites = [...present, ...absent].flatMap((name) => {
    const point = headPoint(name);
    return point ? [{ name, ...point, state: bad.includes(name) ? "bad" : present.has(name) ? "good" : "absent" }] : [];
  });
  const distances = sites.flatMap((a, index) => sites.slice(0, index).map((b) => Math.hypot(a.x - b.x, a.y - b.y)));
  const radius = clamp(Math.min(...distances) / 2 - 0.3, 4, 13);

  const good = electrodes.filter((name) => !bad.includes(name));
  const lines = [
    { state: "good", count: good.length, words: `${good.length} connected` },
    { state: "bad", count: bad.length, words: `Bad: ${bad.map(plain).join(", ")}` },
    { state: "absent", count: absent.length, words: `Absent: ${absent.join(", ")}` },
  ].filter((line) => line.count > 0);
  return h(
    "div",
    { class: "electrode-map" },
    headFigure(
      `Electrodes on the head. ${lines.map((line) => line.words).join(". ")}.`,
      ...bad.flatMap((pair) => headLinks(pair, { class: "bad-pair" })),
      ...sites
        .toSorted((a, b) => Number(a.state === "bad") - Number(b.state === "bad"))
        .map(({ name, x, y, state }) => {
          const size = state === "bad" ? Math.max(radius, 11) : radius;
          return svg(
            "g",
            { class: `site ${state}`, "data-site": name, transform: `translate(${x} ${y})` },
            svg("title", {}, state === "good" ? name : `${name}: ${state}`),
            siteShape(state, size),
            svg("text", { "font-size": Math.min(10, size * 0.86) }, size >= SMALLEST_NAMED_RADIUS ? name : ""),
          );
        }),
    ),
    h(
      "ul",
      { class: "electrode-key" },
      ...lines.map(({ state, words }) =>
        h(
          "li",
          {},
          svg("svg", { class: `site ${state}`, viewBox: "-7 -7 14 14", "aria-hidden": "true" }, siteShape(state, 6)),
          words,
        ),
      ),
    ),
  );
}

/**
 * @param {string} state
 * @param {number} radius
 */
function siteShape(state, radius) {
  return state === "bad"
    ? svg("rect", { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius })
    : svg("circle", { r: radius });
}
