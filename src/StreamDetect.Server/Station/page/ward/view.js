import { h } from "../lib/dom.js";

/** @param {HTMLElement} root */
export function mount(root) {
  root.append(h("h1", "Ward"));
}
