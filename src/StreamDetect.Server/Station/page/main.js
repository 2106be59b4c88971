import { createApi } from "./lib/api.js";
import { startRouter } from "./router.js";

const api = createApi(() => "");
const ward = Object.assign(new EventTarget(), { beds: new Map(), alarms: new Map(), isLive: true, now: Date.now });

async function poll() {
  try {
    const [{ beds }, { alarms }] = await Promise.all([
      api.get("/v1/beds"),
      api.get("/v1/alarms", { activeOnly: true }),
    ]);
    ward.beds = new Map(beds.map((/** @type {any} */ bed) => [bed.name, bed]));
    ward.alarms = new Map(alarms.map((/** @type {any} */ alarm) => [alarm.id, alarm]));
    ward.isLive = true;
  } catch {
    ward.isLive = false;
  }
  ward.dispatchEvent(new Event("change"));
}

await poll();
setInterval(poll, 1000);
startRouter(/** @type {HTMLElement} */ (document.querySelector("main")), (signal) => ({
  signal,
  api,
  ward,
  user: "",
  may: () => true,
  acknowledge: (id) => api.post(`/v1/alarms/${id}:acknowledge`, {}),
  notify: alert,
}));
