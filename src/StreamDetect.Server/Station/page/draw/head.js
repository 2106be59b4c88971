import { svg } from "../lib/dom.js";
import { placeOf } from "./sites.js";

const HEAD_RADIUS = 100;

/**
 * A head from above: nose up, the patient's left on the left.
 * @param {string} description
 * @param {...Element} contents
 */
export function headFigure(description, ...contents) {
  const ear = "M99 -16 q13 -5 12 14 q-1 21 -13 19";
  return svg(
    "svg",
    { class: "head", viewBox: "-134 -120 268 236", role: "img", "aria-label": description },
    svg(
      "g",
      { class: "head-outline" },
      svg("path", { d: "M-13 -99 L0 -116 L13 -99" }),
      svg("path", { d: ear }),
      svg("path", { d: ear, transform: "scale(-1 1)" }),
      svg("circle", { r: HEAD_RADIUS }),
    ),
    svg("text", { class: "head-side side-left", x: -108, y: -100 }, "Left"),
    svg("text", { class: "head-side side-right", x: 108, y: -100 }, "Right"),
    ...contents,
  );
}

/**
 * Where a site is in a head figure.
 * @param {string} name
 */
export function headPoint(name) {
  const place = placeOf(name);
  return place && { x: place.x * HEAD_RADIUS, y: place.y * HEAD_RADIUS };
}

/**
 * A line between a pair's electrodes, or nothing where their places are unknown.
 * @param {string} pair
 * @param {Record<string, string | number>} attributes
 */
export function headLinks(pair, attributes) {
  const [from, to] = pair.split("-").map(headPoint);
  return from && to ? [svg("line", { ...attributes, x1: from.x, y1: from.y, x2: to.x, y2: to.y })] : [];
}
