/** @typedef {{ x: number, y: number }} SitePlace */

export const TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split(" ");

// Each row's way from the vertex to the nasion along the midline, and its degrees from the nose where it meets the equator.
/** @type {Map<string, [number, number]>} */
const SITE_ROWS = new Map([
  ["N", [1, 0]],
  ["Fp", [0.8, 18]],
  ["AF", [0.6, 36]],
  ["F", [0.4, 54]],
  ["FC", [0.2, 72]],
  ["FT", [0.2, 72]],
  ["C", [0, 90]],
  ["T", [0, 90]],
  ["A", [0, 90]],
  ["CP", [-0.2, 108]],
  ["TP", [-0.2, 108]],
  ["M", [-0.2, 117]],
  ["P", [-0.4, 126]],
  ["PO", [-0.6, 144]],
  ["O", [-0.8, 162]],
  ["I", [-1, 162]],
]);
const EQUATOR_RADIUS = 0.8;
const RING_RADII = new Map([
  ["Fp", EQUATOR_RADIUS],
  ["O", EQUATOR_RADIUS],
  ["I", 1],
  ["A", 1.2],
  ["M", 1.18],
]);

/**
 * A 10-10 site seen from above on a head of radius 1, with the nose at y = -1 and the patient's left at x = -1.
 * @param {string} name
 * @returns {SitePlace | undefined}
 */
export function placeOf(name) {
  const [, row = "", number = ""] = /^([A-Za-z]+?)(z|10|[1-9])$/.exec(name) ?? [];
  const known = SITE_ROWS.get(row);
  if (!known) {
    return undefined;
  }
  const [forward, degrees] = known;
  if (number === "z") {
    return { x: 0, y: -forward };
  }
  const column = Math.ceil(Number(number) / 2);
  const radius = column === 5 ? 1 : (RING_RADII.get(row) ?? EQUATOR_RADIUS);
  const share = column === 5 || RING_RADII.has(row) ? 1 : column / 4;
  const angle = (degrees * Math.PI) / 180;
  return {
    x: (Number(number) % 2 === 1 ? -1 : 1) * radius * Math.sin(angle) * share,
    y: -(forward + (radius * Math.cos(angle) - forward) * share ** 2),
  };
}

/**
 * @param {string} channel Such as "Fp1-F7".
 * @returns {"left" | "right" | "midline"}
 */
export function sideOf(channel) {
  const across = channel.split("-").map((site) => placeOf(site)?.x ?? 0);
  const [isLeft, isRight] = [across.some((x) => x < 0), across.some((x) => x > 0)];
  return isLeft === isRight ? "midline" : isLeft ? "left" : "right";
}
