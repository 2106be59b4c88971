import { h } from "./dom.js";
import { plain } from "./words.js";

/** @type {WeakMap<Element, string>} */
const shownOf = new WeakMap();

/**
 * Fills an element anew only when what it shows has changed, so that focus and selection survive.
 * @param {Element} element
 * @param {unknown} shown
 * @param {() => (Node | string)[]} make
 */
export function refill(element, shown, make) {
  const text = JSON.stringify(shown);
  if (shownOf.get(element) !== text) {
    shownOf.set(element, text);
    element.replaceChildren(...make());
  }
}

/**
 * @param {HTMLDListElement} list
 * @param {Record<string, string | false | undefined>} facts Those without a value are left out.
 */
export function showFacts(list, facts) {
  refill(list, facts, () =>
    Object.entries(facts).flatMap(([name, value]) => (value ? [h("div", h("dt", name), h("dd", value))] : [])),
  );
}

/**
 * Stands where a view has nothing to show.
 * @param {string} headline
 * @param {string} detail
 */
export function nothingShown(headline, detail) {
  return h("div", { class: "panel nothing-shown" }, h("h2", headline), h("p", plain(detail)));
}
