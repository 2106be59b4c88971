/** @import { Station } from "./lib/types.js" */
import { createApi, reason } from "./lib/api.js";
import { h } from "./lib/dom.js";
import { LiveWard } from "./link/ward.js";
import { startRouter } from "./router.js";
import { buildFrame } from "./shell/frame.js";
import { recall } from "./shell/memory.js";
import { startTheme } from "./shell/theme.js";
import { notify } from "./shell/toasts.js";
import { keepScreenAwake } from "./shell/wake-lock.js";
import { keepRenewing, resumeSession } from "./sign-in/session.js";
import { startSound } from "./sound/sound.js";
import { Speaker } from "./sound/speaker.js";

const ROLES = ["viewer", "clinician", "admin"];

startTheme();
await resumeSession();

const api = createApi(() => recall("token"));
const speaker = new Speaker();
const ward = new LiveWard(() => ({ token: recall("token"), canSound: speaker.canSound }));

function userName() {
  return ward.link?.caller?.signInRequired ? "" : recall("name");
}

/**
 * @param {AbortSignal} signal
 * @returns {Station}
 */
function stationFor(signal) {
  return {
    signal,
    api,
    ward,
    notify,
    get user() {
      return userName();
    },
    may: (role) => ROLES.indexOf(ward.link?.caller?.role ?? "") >= ROLES.indexOf(role),
    acknowledge: (id) =>
      api
        .post(`/v1/alarms/${encodeURIComponent(id)}:acknowledge`, { user: userName() })
        .catch((error) => notify(`The alarm was not acknowledged. ${reason(error)}`)),
  };
}

const main = h("main", { tabindex: 0 });
startSound(ward, speaker);
buildFrame(main, stationFor(new AbortController().signal), ward, speaker);
startRouter(main, ward, stationFor);
keepRenewing(ward);
keepScreenAwake();
speaker.addEventListener("change", () => ward.report());
ward.start();
