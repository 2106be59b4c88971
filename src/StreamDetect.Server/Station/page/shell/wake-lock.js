/** The browser drops the lock whenever the page is hidden, and may refuse it, as on a low battery. */
export function keepScreenAwake() {
  const request = () => document.hidden || navigator.wakeLock?.request("screen").catch(() => {});
  document.addEventListener("visibilitychange", request);
  request();
}
