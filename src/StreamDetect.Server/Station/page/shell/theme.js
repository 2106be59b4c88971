import { recall, remember } from "./memory.js";

export function startTheme() {
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", apply);
  addEventListener("storage", (event) => event.key?.endsWith("theme") && apply());
  apply();
}

/** @param {string} theme "dark", "light", or empty to follow the system. */
export function chooseTheme(theme) {
  remember("theme", theme);
  apply();
}

function apply() {
  const { dataset } = document.documentElement;
  if (recall("theme")) dataset.theme = recall("theme");
  else delete dataset.theme;
  dispatchEvent(new Event("themechange"));
}
