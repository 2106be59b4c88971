// A worker, because a background tab's own timers may run only once a minute.
setInterval(() => postMessage(0), 500);
