// What the library holds, a page at a time. The words and the page are part of the address.

import * as api from "./api.js";
import { dotted } from "./dom.js";
import { songRow } from "./song-row.js";
import { t } from "./strings.js";
import { teachControl } from "./teaching.js";

const PAGE_SIZE = 20;
/** The pause in typing after which the list follows. */
const TYPING_MS = 150;

export function setUpSongs(view) {
  const part = (selector) => view.querySelector(selector);
  const [filter, previous, next] = [".filter", ".previous", ".next"].map(part);
  let loading = new AbortController();
  let shownOffset = 0;
  let typing;

  async function load(offset) {
    loading.abort();
    const { signal } = (loading = new AbortController());
    try {
      show(await api.songs({ q: filter.value, offset, limit: PAGE_SIZE }, signal), offset);
    } catch (error) {
      if (!signal.aborted) part(".trouble").textContent = error.message;
    }
  }

  function show({ total, songs }, offset) {
    if (offset > 0 && songs.length === 0) return load(0); // The library has shrunk.
    shownOffset = offset;
    if (!view.hidden) history.replaceState(null, "", addressOf(filter.value, offset));
    part(".trouble").textContent = "";
    part(".songs").replaceChildren(...songs.map(row));
    part(".status").textContent = summary(offset, songs.length, total, filter.value);
    part(".pager").hidden = total <= PAGE_SIZE;
    // Not `disabled`, which would drop the keyboard's focus on reaching the last page.
    previous.setAttribute("aria-disabled", offset === 0);
    next.setAttribute("aria-disabled", offset + PAGE_SIZE >= total);
  }

  async function turn(button, step) {
    if (button.getAttribute("aria-disabled") === "true") return;
    await load(shownOffset + step);
    filter.scrollIntoView({ block: "nearest" });
  }

  filter.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(load, TYPING_MS, 0);
  });
  previous.addEventListener("click", () => turn(previous, -PAGE_SIZE));
  next.addEventListener("click", () => turn(next, PAGE_SIZE));
  window.addEventListener("librarychange", () => view.hidden || load(shownOffset));

  return ({ parameters }) => {
    filter.value = parameters.get("q") ?? "";
    return load(Math.max(parseInt(parameters.get("offset")) || 0, 0));
  };
}

function addressOf(q, offset) {
  const parameters = new URLSearchParams({ ...(q && { q }), ...(offset && { offset }) });
  return `#songs?${parameters}`.replace(/\?$/, "");
}

function row(song) {
  const item = songRow(song, dotted(song.album, !song.has_tune && t("songs.no_tune")));
  item.append(teachControl(song.id));
  return item;
}

function summary(offset, shown, count, words) {
  if (count === 0) return words ? t("songs.no_match") : t("songs.none");
  if (shown === count) return t("songs.all", { count });
  return t("songs.some", { first: offset + 1, last: offset + shown, count });
}
