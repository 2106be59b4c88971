/** @import { Station } from "../lib/types.js" */
import { reason } from "../lib/api.js";
import { h, save, setText } from "../lib/dom.js";
import { pushAddress, readAddress } from "./address.js";
import { listAll, listPage } from "./alarms.js";
import { alarmsCsv } from "./csv.js";
import { historyFilters } from "./filters.js";
import { redraw } from "./redraw.js";
import { keepFresh } from "./refresh.js";
import { HEADINGS, historyRow } from "./row.js";

const PAGE_SIZE = 50;

/**
 * @param {HTMLElement} root
 * @param {Station} station
 */
export function mount(root, station) {
  const address = readAddress();
  const filters = historyFilters(station.ward, address);

  // The token of each page after the first, up to the one shown: the API pages one way only.
  let tokens = address.getAll("page");
  let olderToken = "";

  const rows = h("tbody");
  const headings = h("tr", {}, ...HEADINGS.map((heading) => h("th", { scope: "col" }, heading)));
  const table = h(
    "table",
    { class: "table history-table", tabindex: "-1", "aria-label": "Alarms, newest first" },
    h("thead", {}, headings),
    rows,
  );
  const empty = h("p", { class: "history-empty dim" }, "Loading…");
  const problem = h("p", { class: "history-problem", role: "alert" });
  const count = h("span", { class: "dim", role: "status" });
  const newer = button("Newer", () => turnTo(tokens.slice(0, -1)));
  const older = button("Older", () => turnTo([...tokens, olderToken]));
  const exporter = button("Export CSV", exportAll);
  root.append(
    h(
      "div",
      { class: "history" },
      h("header", { class: "history-head" }, h("h1", {}, "History"), exporter),
      filters.element,
      problem,
      h("div", { class: "panel history-list" }, table, empty),
      h("nav", { class: "history-pages", "aria-label": "Pages" }, count, newer, older),
    ),
  );
  clear("Loading…");

  const reload = keepFresh(station, {
    load: async () => listPage(station, { ...filters.query(), pageSize: PAGE_SIZE, pageToken: tokens.at(-1) }),
    show({ alarms, nextPageToken }) {
      filters.offerBeds(alarms.map((alarm) => alarm.bed));
      redraw(
        rows,
        alarms.map((alarm) => historyRow(alarm, station.ward)),
      );
      olderToken = nextPageToken;
      setUsable(older, olderToken !== "");
      const found = `${alarms.length} ${alarms.length === 1 ? "alarm" : "alarms"}`;
      setText(count, tokens.length > 0 || olderToken ? `Page ${tokens.length + 1}: ${found}` : found);
      setText(empty, alarms.length > 0 ? "" : "No alarm matches these filters.");
      setText(problem, "");
    },
    fail(cause) {
      setText(problem, rows.hasChildNodes() ? `This list may be out of date. ${cause}` : cause);
      setText(empty, rows.hasChildNodes() ? "" : "No alarms could be listed.");
    },
  });
  filters.element.addEventListener("change", () => turnTo([]));

  /** Rows of one question never stand under the filters of another. @param {string} words */
  function clear(words) {
    rows.replaceChildren();
    setText(empty, words);
    setText(count, "");
    setUsable(newer, tokens.length > 0);
    setUsable(older, false);
  }

  /** @param {string[]} pageTokens */
  function turnTo(pageTokens) {
    tokens = pageTokens;
    pushAddress(new URLSearchParams([...Object.entries(filters.choices()), ...tokens.map((token) => ["page", token])]));
    clear("Loading…");
    reload();
  }

  async function exportAll() {
    setUsable(exporter, false);
    try {
      const stamp = new Date(station.ward.now()).toISOString().replace(/[-:]|\.\d+/g, "");
      save(alarmsCsv(await listAll(station, filters.query())), `alarms-${stamp}.csv`);
    } catch (fault) {
      if (!station.signal.aborted) {
        station.notify(`Nothing was exported. ${reason(fault)}`);
      }
    }
    setUsable(exporter, true);
  }
}

/**
 * @param {string} label
 * @param {() => void} act
 */
function button(label, act) {
  const element = h("button", { type: "button", class: "button" }, label);
  element.addEventListener("click", () => element.ariaDisabled !== "true" && act());
  return element;
}

/**
 * Not `disabled`, which would drop the focus.
 * @param {HTMLElement} element
 * @param {boolean} isUsable
 */
function setUsable(element, isUsable) {
  element.ariaDisabled = String(!isUsable);
}
