// Show the view that the address names. A view is fetched when it is first shown.
//
// An address is `#view`, perhaps with `/id` and `?parameters`.

/** Each resolves once its view is ready: to a function to call at every visit, if it needs one. */
const SET_UPS = {
  find: async (view) => (await import("./find.js")).setUpFind(view),
  songs: async (view) => (await import("./songs.js")).setUpSongs(view),
  song: async (view) => (await import("./song.js")).setUpSong(view),
  write: async (view) => (await import("./write.js")).setUpWrite(view),
};

const trouble = document.querySelector(".not-loaded");
const ready = {};
/** How far each address was scrolled when it was left. A view fills too late for the browser's. */
const scrolled = new Map();
let visits = 0;

async function prepare(name) {
  const find = () => document.querySelector(`[data-view=${name}]`);
  if (!find()) await fetchView(name);
  return { view: find(), onVisit: await SET_UPS[name](find()) };
}

/** Its markup comes with its strings and its style sheet. */
async function fetchView(name) {
  const response = await fetch(`views/${name}`);
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}`);
  const parts = document.createRange().createContextualFragment(await response.text());
  const link = parts.querySelector("link");
  document.querySelector("main").append(parts);
  await new Promise((resolve) => (link.onload = link.onerror = resolve));
}

/** Resolves to the view, unless it failed or the user has gone on to another meanwhile. */
async function showView() {
  const visit = ++visits;
  const [, wanted, id, query] = location.hash.match(/^#?(\w*)\/?([\w-]*)(.*)/);
  const name = Object.hasOwn(SET_UPS, wanted) ? wanted : "find";
  for (const other of document.querySelectorAll(`[data-view]:not([data-view=${name}])`)) {
    other.hidden = true;
  }
  const { view, onVisit } = await (ready[name] ??= prepare(name)).catch((error) => {
    console.error(error);
    return {};
  });
  if (visit !== visits) return;
  trouble.hidden = Boolean(view);
  if (!view) return;
  view.hidden = false;
  for (const link of document.querySelectorAll("header nav a")) {
    link.setAttribute("aria-current", link.hash === `#${name}` ? "page" : "false");
    if (link.hash === `#${name}`) document.title = `${link.textContent} · Hanauta`;
  }
  await onVisit?.({ id, parameters: new URLSearchParams(query) });
  if (visit === visits) return view;
}

history.scrollRestoration = "manual";
window.addEventListener("hashchange", async ({ oldURL, newURL }) => {
  scrolled.set(oldURL, window.scrollY);
  const view = await showView();
  if (!view) return;
  view.querySelector("h1").focus({ preventScroll: true });
  window.scrollTo({ top: scrolled.get(newURL) ?? 0, behavior: "instant" });
});
showView();

const banner = document.querySelector(".watching");
if (banner) import("./progress.js").then(({ followProgress }) => followProgress(banner));
