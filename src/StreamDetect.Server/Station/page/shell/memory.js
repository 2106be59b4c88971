// What this browser keeps for all its tabs. Where storage is forbidden or full, it lasts as long as the tab.

const PREFIX = "streamdetect.1.";

/** @type {Map<string, string>} */
const unsaved = new Map();

/** @typedef {"token" | "renew-at" | "name" | "theme" | "hushed-at"} Key */

/** @param {Key} key */
export function recall(key) {
  try {
    return unsaved.get(key) ?? localStorage.getItem(PREFIX + key) ?? "";
  } catch {
    return "";
  }
}

/**
 * @param {Key} key
 * @param {string} value Empty forgets it.
 */
export function remember(key, value) {
  try {
    if (value) localStorage.setItem(PREFIX + key, value);
    else localStorage.removeItem(PREFIX + key);
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
  }
}
