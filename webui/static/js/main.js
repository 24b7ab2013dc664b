// Show the view that the address names. A view's code is fetched when it is first shown.

import { stopPlaying } from "./player.js";

/** Each resolves once its view is ready: to a function to call at every visit, if it needs one. */
const SET_UPS = {
  find: async (view) => (await import("./find.js")).setUpFind(view),
  songs: async (view) => (await import("./songs.js")).setUpSongs(view),
  async write(view) {
    const [{ setUpWrite }] = await Promise.all([import("./write.js"), loadStyles("write")]);
    return setUpWrite(view);
  },
};

const views = [...document.querySelectorAll("[data-view]")];
const ready = {};

function loadStyles(name) {
  const href = new URL(`../css/${name}.css`, import.meta.url);
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href });
  document.head.append(link);
  return new Promise((resolve) => (link.onload = link.onerror = resolve));
}

async function showView() {
  const { hash } = location;
  const shown = views.find((view) => hash === `#${view.dataset.view}`) ?? views[0];
  const name = shown.dataset.view;
  for (const view of views) view.hidden ||= view !== shown;
  const visit = await (ready[name] ??= SET_UPS[name](shown));
  if (location.hash !== hash) return;
  shown.hidden = false;
  for (const link of document.querySelectorAll("header nav a")) {
    link.setAttribute("aria-current", link.hash === `#${name}` ? "page" : "false");
    if (link.hash === `#${name}`) document.title = `${link.textContent} · Hanauta`;
  }
  visit?.();
  return shown;
}

window.addEventListener("hashchange", async () => {
  stopPlaying();
  (await showView())?.querySelector("h1").focus();
});
showView();
