import { h } from "../lib/dom.js";
import { plain } from "../lib/words.js";

const MOST = 3;
const SHOWN_MS = 12_000;

export const toasts = h("div", { class: "toasts", role: "alert" });

/** @param {string} text */
export function notify(text) {
  const toast = h("p", { class: "toast" }, plain(text));
  const others = [...toasts.children].filter((other) => other.textContent !== toast.textContent);
  toasts.replaceChildren(...others.slice(1 - MOST), toast);
  setTimeout(() => toast.remove(), SHOWN_MS);
}
