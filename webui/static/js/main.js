// Show the view that the address names. A view's code is fetched when it is first shown.
//
// An address is `#view`, perhaps with `/id` and `?parameters`.

/** Each resolves once its view is ready: to a function to call at every visit, if it needs one. */
const SET_UPS = {
  find: async (view) => (await import("./find.js")).setUpFind(view),
  songs: async (view) => (await import("./songs.js")).setUpSongs(view),
  song: async (view) => (await withStyles("song", import("./song.js"))).setUpSong(view),
  write: async (view) => (await withStyles("write", import("./write.js"))).setUpWrite(view),
};

const views = [...document.querySelectorAll("[data-view]")];
const ready = {};
/** How far each address was scrolled when it was left. A view fills too late for the browser's. */
const scrolled = new Map();
let visits = 0;

async function withStyles(name, code) {
  const href = new URL(`../css/${name}.css`, import.meta.url);
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href });
  document.head.append(link);
  await new Promise((resolve) => (link.onload = link.onerror = resolve));
  return code;
}

/** Resolves to the view, unless the user has gone on to another meanwhile. */
async function showView() {
  const visit = ++visits;
  const [, wanted, id, query] = location.hash.match(/^#?(\w*)\/?([\w-]*)(.*)/);
  const shown = views.find((view) => view.dataset.view === wanted) ?? views[0];
  const name = shown.dataset.view;
  for (const view of views) view.hidden ||= view !== shown;
  const onVisit = await (ready[name] ??= SET_UPS[name](shown));
  if (visit !== visits) return;
  shown.hidden = false;
  for (const link of document.querySelectorAll("header nav a")) {
    link.setAttribute("aria-current", link.hash === `#${name}` ? "page" : "false");
    if (link.hash === `#${name}`) document.title = `${link.textContent} · Hanauta`;
  }
  await onVisit?.({ id, parameters: new URLSearchParams(query) });
  if (visit === visits) return shown;
}

history.scrollRestoration = "manual";
window.addEventListener("hashchange", async ({ oldURL, newURL }) => {
  scrolled.set(oldURL, window.scrollY);
  const shown = await showView();
  if (!shown) return;
  shown.querySelector("h1").focus({ preventScroll: true });
  window.scrollTo({ top: scrolled.get(newURL) ?? 0, behavior: "instant" });
});
showView();

const banner = document.querySelector(".watching");
if (banner) import("./progress.js").then(({ followProgress }) => followProgress(banner));
