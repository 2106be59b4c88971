import { h } from "../lib/dom.js";

/** @typedef {[value: string, label: string]} Choice */

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return h("label", { class: "filter" }, h("span", {}, label), control);
}

/**
 * A value that is not among the choices gives the first.
 * @param {string} name
 * @param {Choice[]} choices
 * @param {string | null} value
 */
export function select(name, choices, value) {
  const element = h("select", { name, class: "field" });
  setChoices(element, choices, value);
  return element;
}

/**
 * @param {HTMLSelectElement} element
 * @param {Choice[]} choices
 * @param {string | null} value
 */
export function setChoices(element, choices, value) {
  element.replaceChildren(...choices.map(([choice, label]) => new Option(label, choice, false, choice === value)));
}
