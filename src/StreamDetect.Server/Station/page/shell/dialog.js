/** @import { Child } from "../lib/dom.js" */
import { reason } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { plain } from "../lib/words.js";

/**
 * A modal dialog. If its action fails, it stays open and says why.
 * @param {string} title
 * @param {Child[]} content
 * @param {{ label: string, run(): unknown }} [action]
 */
export function openDialog(title, content, action) {
  const failure = h("p", { class: "failure", role: "alert" });
  const submit = action && h("button", { class: "button primary" }, action.label);
  const cancel = h(
    "button",
    { class: "button", type: "button", onclick: () => dialog.close() },
    action ? "Cancel" : "Close",
  );
  let isBusy = false;

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    try {
      await action?.run();
      dialog.close();
    } catch (error) {
      failure.textContent = plain(reason(error));
    }
    isBusy = false;
  }

  // Cancel comes first, so that it has the focus where there is nothing to fill in.
  const form = h(
    "form",
    { onsubmit },
    h("h2", title),
    content,
    failure,
    h("div", { class: "toolbar" }, cancel, submit),
  );
  /** @type {HTMLDialogElement} */
  const dialog = h("dialog", { class: "dialog", "aria-label": title, onclose: () => dialog.remove() }, form);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function labelled(label, control) {
  return h("label", { class: "field stacked" }, label, control);
}

/**
 * @param {string[][]} choices Each a value and its words.
 * @param {string} [chosen]
 */
export function choice(choices, chosen) {
  return h(
    "select",
    choices.map(([value, words]) => h("option", { value, selected: value === chosen }, words)),
  );
}
