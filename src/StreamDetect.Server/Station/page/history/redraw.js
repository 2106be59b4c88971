/**
 * Replaces only the children that changed, and gives the focus back to the link with the same `data-key`.
 * @param {HTMLElement} parent
 * @param {Element[]} children
 */
export function redraw(parent, children) {
  const active = document.activeElement;
  const key = active instanceof HTMLElement && parent.contains(active) ? active.dataset.key : undefined;
  const old = new Map([...parent.children].map((child) => [child.outerHTML, child]));
  const wanted = children.map((child) => {
    const same = old.get(child.outerHTML);
    old.delete(child.outerHTML);
    return same ?? child;
  });
  for (const child of [...parent.children]) {
    if (!wanted.includes(child)) child.remove();
  }
  wanted.forEach((child, at) => {
    if (parent.children[at] !== child) parent.insertBefore(child, parent.children[at] ?? null);
  });
  if (key !== undefined && document.activeElement !== active) {
    const again = parent.querySelector(`[data-key="${CSS.escape(key)}"]`) ?? parent.closest("[tabindex]");
    /** @type {HTMLElement | null} */ (again)?.focus({ preventScroll: true });
  }
}
