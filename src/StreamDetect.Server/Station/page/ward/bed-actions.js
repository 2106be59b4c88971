/** @import { Station } from "../lib/types.js" */
import { h } from "../lib/dom.js";

/**
 * @param {string} _bedName
 * @param {Station} _station
 */
export function bedActions(_bedName, _station) {
  return h("div", { class: "toolbar" });
}
