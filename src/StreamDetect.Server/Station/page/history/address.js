// A view's choices live in the address, so that Back, a reload and a copied link all keep them.

export function readAddress() {
  return new URLSearchParams(location.hash.split("?").slice(1).join("?"));
}

/**
 * Adds a step to the browser's history without mounting the view again, which would take the focus away.
 * @param {URLSearchParams} choices
 */
export function pushAddress(choices) {
  const query = new URLSearchParams([...choices].filter(([, value]) => value !== "")).toString();
  const hash = `${location.hash.split("?")[0]}${query && `?${query}`}`;
  if (hash !== location.hash) {
    history.pushState(null, "", hash);
  }
}
