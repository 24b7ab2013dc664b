// Show what the server is doing with the folders that it watches.

import * as api from "./api.js";
import { dotted } from "./dom.js";
import { t } from "./strings.js";

const BUSY_EVERY_MS = 1000;
const IDLE_EVERY_MS = 4000;

/** Fires "librarychange" on the window when songs have come or gone. */
export async function followProgress(banner) {
  let songs;
  for (;;) {
    const health = document.hidden ? null : await api.health().catch(() => null);
    if (health?.watch) {
      show(banner, health.watch);
      if (health.songs !== (songs ??= health.songs)) dispatchEvent(new Event("librarychange"));
      songs = health.songs;
    }
    const busy = health?.watch && health.watch.stage !== "idle";
    await new Promise((resolve) => setTimeout(resolve, busy ? BUSY_EVERY_MS : IDLE_EVERY_MS));
  }
}

function show(banner, { stage, done, total, share, left_s, problem }) {
  const [words, meter] = ["p", "progress"].map((name) => banner.querySelector(name));
  const idle = stage === "idle";
  const left = left_s && t("watch.left", { minutes: Math.ceil(left_s / 60) });
  banner.hidden = idle && !problem;
  words.textContent = idle ? t("watch.problem") : dotted(t(`watch.${stage}`, { done, total }), left);
  meter.hidden = idle;
  if (total > 0) meter.value = share ?? done / total;
  else meter.removeAttribute("value");
}
