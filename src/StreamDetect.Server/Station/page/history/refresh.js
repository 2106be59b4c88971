/** @import { Station } from "../lib/types.js" */
import { reason } from "../lib/api.js";

const SETTLE_MS = 400;
const AGEING_MS = 30_000;

/**
 * Keeps a view up to date: after alarm events, admissions, a lost link, and as time passes.
 * @template T
 * @param {Station} station
 * @param {{ load: () => Promise<T>, show: (loaded: T) => void, fail: (cause: string) => void, settleMs?: number }} view
 * @returns {() => void} Loads at once, and drops any answer to an earlier question.
 */
export function keepFresh({ ward, signal }, { load, show, fail, settleMs = SETTLE_MS }) {
  let latest = 0;
  let timer = 0;
  let isLoading = false;
  let isWanted = false;

  async function loadNow() {
    const turn = ++latest;
    const isCurrent = () => turn === latest && !signal.aborted;
    clearTimeout(timer);
    [timer, isLoading, isWanted] = [0, true, false];
    try {
      const loaded = await load();
      if (isCurrent()) {
        show(loaded);
      }
    } catch (fault) {
      if (isCurrent()) {
        fail(reason(fault));
      }
    }
    if (isCurrent()) {
      isLoading = false;
      if (isWanted) {
        loadSoon();
      }
    }
  }

  // A storm of events must neither pile up requests nor starve the one that is under way.
  function loadSoon() {
    isWanted = true;
    if (!isLoading) {
      timer ||= setTimeout(loadNow, settleMs);
    }
  }

  const describeWard = () =>
    JSON.stringify([ward.isLive, [...ward.beds.values()].map((bed) => [bed.name, bed.admission?.id])]);
  let known = describeWard();
  const onChange = () => {
    const before = known;
    known = describeWard();
    if (known !== before) {
      loadSoon();
    }
  };
  ward.addEventListener("change", onChange, { signal });
  ward.addEventListener("alarm", loadSoon, { signal });
  const ageing = setInterval(loadSoon, AGEING_MS);
  signal.addEventListener("abort", () => {
    clearTimeout(timer);
    clearInterval(ageing);
  });
  loadNow();
  return loadNow;
}
