/** @import { Mount, Station } from "./lib/types.js" */
import { h } from "./lib/dom.js";

/** @type {Record<string, string>} */
const VIEWS = {
  "": "ward/view",
  bed: "bed/view",
  alarm: "alarm/view",
  history: "history/view",
  shift: "history/shift",
};

/**
 * @param {HTMLElement} root
 * @param {(signal: AbortSignal) => Station} stationFor
 */
export function startRouter(root, stationFor) {
  let leaving = new AbortController();
  const show = async () => {
    leaving.abort();
    leaving = new AbortController();
    const { signal } = leaving;
    const [, name = "", parameter = ""] = location.hash.split("?")[0].split("/");
    /** @type {{ mount: Mount }} */
    const view = await import(`./${VIEWS[name] ?? VIEWS[""]}.js`);
    if (signal.aborted) return;
    const element = h("div", { class: "view" });
    root.replaceChildren(element);
    view.mount(element, stationFor(signal), decodeURIComponent(parameter));
  };
  addEventListener("hashchange", show);
  show();
}
