/**
 * Does work again and again, one at a time, and never while the tab is hidden.
 * @param {AbortSignal} signal
 * @param {() => Promise<number>} work Gives the milliseconds until the next time. It reports its own failures.
 * @returns {() => void} Does the work at once, or as soon as the present one has ended.
 */
export function poll(signal, work) {
  let timer = 0;
  let isWorking = false;
  let isWanted = false;

  async function workNow() {
    clearTimeout(timer);
    isWanted = isWorking;
    if (isWorking || signal.aborted || document.hidden) return;
    isWorking = true;
    let wait = 1000;
    try {
      wait = await work();
    } finally {
      isWorking = false;
      if (!signal.aborted && (isWanted || Number.isFinite(wait))) timer = setTimeout(workNow, isWanted ? 0 : wait);
    }
  }

  document.addEventListener("visibilitychange", workNow, { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));
  queueMicrotask(workNow);
  return workNow;
}
