/**
 * Keeps one element for each key as the items change, so that focus and flashing carry on.
 * @template Item
 * @template {{ element: HTMLElement, update(item: Item): void }} Row
 * @param {HTMLElement} parent
 * @param {(item: Item) => string} keyOf
 * @param {(item: Item) => Row} create
 * @returns {(items: Item[]) => Row[]}
 */
export function keyedList(parent, keyOf, create) {
  /** @type {Map<string, Row>} */
  let rows = new Map();
  return (items) => {
    const focused = document.activeElement;
    const hadFocus = focused instanceof HTMLElement && parent.contains(focused);
    const before = rows;
    rows = new Map();
    for (const item of items) {
      const row = before.get(keyOf(item)) ?? create(item);
      row.update(item);
      rows.set(keyOf(item), row);
    }
    for (const [key, row] of before) if (!rows.has(key)) row.element.remove();
    let next = parent.firstElementChild;
    for (const { element } of rows.values()) {
      if (element === next) next = element.nextElementSibling;
      else parent.insertBefore(element, next);
    }

    // Never a neighbour in place of a row that has gone: a key that is still down would act on it.
    if (hadFocus && document.activeElement !== focused) {
      (focused.isConnected ? focused : parent).focus({ preventScroll: true });
    }
    return [...rows.values()];
  };
}
