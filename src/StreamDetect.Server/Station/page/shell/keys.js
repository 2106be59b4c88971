import { h } from "../lib/dom.js";
import { openDialog } from "./dialog.js";

/** @typedef {{ key: string, does: string, run(): unknown }} Shortcut */

/**
 * @param {Shortcut[]} shortcuts
 * @returns {() => void} Opens the list of them.
 */
export function listenForKeys(shortcuts) {
  const all = [...shortcuts, { key: "?", does: "Show these keys", run: openHelp }];

  function openHelp() {
    const rows = all.map(({ key, does }) => h("tr", h("th", { scope: "row" }, h("kbd", key)), h("td", does)));
    const note = "Tab reaches every control, and the arrow keys move between beds.";
    openDialog("Keyboard", [h("table", { class: "table" }, h("tbody", rows)), h("p", { class: "dim" }, note)]);
  }

  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element && event.target.closest("input, textarea, select, dialog");
    if (isTyping || event.defaultPrevented || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    const shortcut = all.find(({ key }) => key === event.key?.toUpperCase());
    if (!shortcut) return;
    event.preventDefault();
    shortcut.run();
  });
  return openHelp;
}
