// One link for all tabs, since a browser allows only six HTTP/1.1 connections to a host. It also picks the tab that sounds.
/** @import { Alarm } from "../lib/types.js" */
/** @import { News, TabReport } from "./messages.js" */
import { Link } from "./link.js";
import { age } from "./messages.js";

const GATHER_MS = 40;
const NEWS_EVERY_MS = 1000;
const VOICE_SILENT_MS = 2000;
const TAB_GONE_MS = 60_000;

/** @type {Map<MessagePort, TabReport & { at: number }>} */
const tabs = new Map();
/** @type {MessagePort | undefined} */
let voice;
/** @type {Alarm[]} */
let events = [];
let hadGap = false;
let isNewsDue = false;
let isRunning = false;

const link = new Link({
  onChange: publishSoon,
  onAlarm(alarm) {
    events.push(alarm);
    publishSoon();
  },
  onGap() {
    hadGap = true;
  },
});

function publishSoon() {
  if (!isNewsDue) setTimeout(publish, GATHER_MS);
  isNewsDue = true;
}

function publish() {
  // A tab that is closed, frozen or blocked loses its turn.
  const able = [...tabs].filter(([, tab]) => tab.canSound && age(tab.at) < VOICE_SILENT_MS).map(([port]) => port);
  if (!voice || !able.includes(voice)) voice = able[0];

  const { state } = link;
  for (const [port, tab] of tabs) {
    /** @type {News} */
    const news = { state, events, hadGap, voice: port === voice ? "this" : voice ? "other" : "none" };
    if (age(tab.at) < TAB_GONE_MS) port.postMessage(news);
    else tabs.delete(port);
  }
  [events, hadGap, isNewsDue] = [[], false, false];
}

/** @param {MessagePort} port */
function serve(port) {
  port.onmessage = (/** @type {MessageEvent<TabReport>} */ { data: report }) => {
    const before = tabs.get(port);
    tabs.set(port, { ...report, at: Date.now() });
    if (report.token !== before?.token) link.useToken(report.token);
    if (report.canSound !== before?.canSound) publishSoon();
    if (!isRunning) link.run();
    isRunning = true;
  };
}

setInterval(publishSoon, NEWS_EVERY_MS);
if ("onconnect" in self) self.onconnect = (/** @type {MessageEvent} */ event) => serve(event.ports[0]);
else serve(/** @type {any} */ (self));
