/** @import { Station, Trends } from "../lib/types.js" */
/** @import { BedPicture } from "./tile.js" */
import { h } from "../lib/dom.js";
import { keyedList } from "../shell/keyed-list.js";
import { byUrgency } from "../shell/urgency.js";
import { TREND_SECONDS } from "./hour-trend.js";
import { bedTile } from "./tile.js";

const TRENDS_EVERY_MS = 10_000;
const TILE_ASPECT = 1.55;
const NATURAL_ORDER = new Intl.Collator(undefined, { numeric: true });

/**
 * @param {HTMLElement} root
 * @param {Station} station
 */
export function mount(root, station) {
  const { ward, signal } = station;
  const grid = h("div", { class: "tiles", tabindex: -1, onkeydown: moveFocus });
  const empty = h(
    "div",
    { class: "panel card" },
    h("h2", "No beds yet"),
    h("p", "The daemon has found no EEG stream. Start an amplifier's LSL stream, and its bed appears here."),
    h(
      "p",
      { class: "dim" },
      h("code", "streamdetect streams"),
      " lists what is in reach, and ",
      h("code", "streamdetect replay"),
      " plays a recording as a stream.",
    ),
  );
  root.classList.add("ward");
  root.append(h("h1", { class: "visually-hidden" }, "Ward"), empty, grid);

  const show = keyedList(
    grid,
    (/** @type {BedPicture} */ { bed }) => bed.name,
    ({ bed }) => bedTile(bed.name, ward),
  );
  /**
   * By admission, so that a patient's trend never shows under the next.
   * @type {Map<string | undefined, Trends>}
   */
  let trends = new Map();
  let askedAt = -Infinity;

  async function fetchTrends() {
    askedAt = performance.now();
    /** @type {{ beds: { admissionId: string, trends: Trends }[] }} */
    const answer = await station.api
      .get("/v1/beds:listTrends", { seconds: TREND_SECONDS, stepSeconds: 30 })
      .catch(() => ({ beds: [] }));
    trends = new Map(answer.beds.map((bed) => [bed.admissionId, bed.trends]));
    if (!signal.aborted) render();
  }

  function render() {
    if (ward.isLive && !document.hidden && performance.now() - askedAt > TRENDS_EVERY_MS) fetchTrends();
    const alarms = Map.groupBy(byUrgency(ward.alarms.values()), (alarm) => alarm.bed);
    const beds = [...ward.beds.values()].sort((a, b) => NATURAL_ORDER.compare(a.name, b.name));
    const hadBeds = grid.childElementCount;
    empty.hidden = beds.length > 0 || !ward.isLive;
    grid.hidden = beds.length === 0;
    show(beds.map((bed) => ({ bed, alarms: alarms.get(bed.name) ?? [], trends: trends.get(bed.admission?.id) })));
    if (beds.length !== hadBeds) fit();
  }

  /** Chooses the number of columns that gives the largest tiles. */
  function fit() {
    const count = grid.childElementCount;
    const { clientWidth: width, clientHeight: height } = root;
    const size = (/** @type {number} */ columns) =>
      Math.min(width / columns / TILE_ASPECT, height / Math.ceil(count / columns));
    let best = 1;
    for (let columns = 2; columns <= count; columns++) if (size(columns) > size(best)) best = columns;
    grid.style.setProperty("--columns", String(best));
  }

  /** @param {KeyboardEvent} event */
  function moveFocus(event) {
    const columns = getComputedStyle(grid).gridTemplateColumns.split(" ").length;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    if (!step || event.altKey) return;
    const tiles = [...grid.querySelectorAll("a")];
    tiles[tiles.indexOf(/** @type {HTMLAnchorElement} */ (event.target)) + step]?.focus();
    event.preventDefault();
  }

  const resizing = new ResizeObserver(fit);
  resizing.observe(root);
  signal.addEventListener("abort", () => resizing.disconnect());
  ward.addEventListener("change", render, { signal });
  render();
}
