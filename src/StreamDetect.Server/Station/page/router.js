/** @import { Mount, Station } from "./lib/types.js" */
/** @import { LiveWard } from "./link/ward.js" */
import { reason } from "./lib/api.js";
import { h } from "./lib/dom.js";
import { mountSignIn } from "./sign-in/form.js";

const MODULES = {
  "": "ward/view",
  bed: "bed/view",
  alarm: "alarm/view",
  history: "history/view",
  shift: "history/shift",
};

/**
 * Shows the view that the address names, and shows it anew for another user.
 * @param {HTMLElement} main
 * @param {LiveWard} ward
 * @param {(signal: AbortSignal) => Station} stationFor
 */
export function startRouter(main, ward, stationFor) {
  // Loaded now, while the daemon is there, and each apart, so that a broken view cannot stop the alarms.
  const views = new Map(Object.entries(MODULES).map(([name, module]) => [name, load(module)]));
  let leaving = new AbortController();
  let shownTo = "";

  async function show() {
    leaving.abort();
    leaving = new AbortController();
    const { signal } = leaving;
    const [, name = "", parameter = ""] = location.hash.split("?")[0].split("/");
    const mount = await (views.get(name) ?? explain("There is no such page", "Check the address."));
    if (signal.aborted) return;
    const root = h("div", { class: "view" });
    main.replaceChildren(root);
    main.scrollTop = 0;
    if (shownTo === "nobody") mountSignIn(root, ward);
    else if (shownTo === "unknown") root.append(h("h1", "Waiting for the daemon"));
    else mount(root, stationFor(signal), decode(parameter));
  }

  function showToUser() {
    const caller = ward.link?.caller;
    let user = shownTo && shownTo !== "nobody" ? shownTo : "unknown";
    if (ward.status === "signed-out") user = "nobody";
    else if (ward.isLive && caller?.role) user = `${caller.role} ${caller.name}`;
    if (user === shownTo) return;
    shownTo = user;
    show();
  }

  addEventListener("hashchange", () => show().then(() => main.contains(document.activeElement) || main.focus()));
  ward.addEventListener("change", showToUser);
  showToUser();
}

/**
 * @param {string} module
 * @returns {Promise<Mount>}
 */
function load(module) {
  return import(`./${module}.js`).then(
    (view) => view.mount,
    (error) => explain("This view did not load", `Reload the page. ${reason(error)}`),
  );
}

/**
 * @param {string} title
 * @param {string} advice
 * @returns {Mount}
 */
function explain(title, advice) {
  return (root) =>
    root.append(
      h("div", { class: "panel card" }, h("h1", title), h("p", advice), h("a", { href: "#/" }, "Back to the ward")),
    );
}

/** @param {string} parameter */
function decode(parameter) {
  try {
    return decodeURIComponent(parameter);
  } catch {
    return parameter;
  }
}
