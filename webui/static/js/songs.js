// The third view: what the library holds, a page at a time.

import * as api from "./api.js";
import { clock, fromTemplate } from "./dom.js";
import { bindPlayButton, playPassage, stopPlaying } from "./player.js";

const PAGE_SIZE = 20;
/** The pause in typing after which the list follows. */
const TYPING_MS = 150;

/** Returns the function that loads the list afresh. */
export function setUpSongs(view) {
  const part = (selector) => view.querySelector(selector);
  const [filter, previous, next] = [".filter", ".previous", ".next"].map(part);
  const complain = (text) => (part(".problem").textContent = text);
  let loading = new AbortController();
  let shownOffset = 0;
  let typing;

  async function load(offset) {
    loading.abort();
    const { signal } = (loading = new AbortController());
    try {
      show(await api.songs({ q: filter.value, offset, limit: PAGE_SIZE }, signal), offset);
    } catch (error) {
      if (!signal.aborted) complain(error.message);
    }
  }

  function show({ total, songs }, offset) {
    if (offset > 0 && songs.length === 0) return load(0); // The library has shrunk.
    shownOffset = offset;
    stopPlaying();
    complain("");
    part(".songs").replaceChildren(...songs.map((song) => row(song, complain)));
    part(".status").textContent = summary(offset, songs.length, total, filter.value);
    part(".pager").hidden = total <= PAGE_SIZE;
    // Not `disabled`, which would drop the keyboard's focus on reaching the last page.
    previous.setAttribute("aria-disabled", offset === 0);
    next.setAttribute("aria-disabled", offset + PAGE_SIZE >= total);
  }

  function turn(button, step) {
    if (button.getAttribute("aria-disabled") === "false") load(shownOffset + step);
  }

  filter.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(load, TYPING_MS, 0);
  });
  previous.addEventListener("click", () => turn(previous, -PAGE_SIZE));
  next.addEventListener("click", () => turn(next, PAGE_SIZE));
  return () => load(shownOffset);
}

function row(song, complain) {
  const item = fromTemplate("song", {
    ".title": song.title,
    ".artist": song.artist ?? "",
    ".length": clock(song.duration_s),
  });
  const button = item.querySelector(".play");
  button.setAttribute("aria-label", `Play ${song.title}`);
  const whole = { ...song, melody: 0, start_s: 0, end_s: song.duration_s };
  bindPlayButton(button, (signal) => playPassage(whole, signal), complain);
  return item;
}

function summary(offset, shown, total, words) {
  if (total === 0) return words ? "No title or artist has those words." : "There are no songs yet.";
  const [first, last, all] = [offset + 1, offset + shown, total].map((n) => n.toLocaleString("en"));
  if (shown === total) return total === 1 ? "1 song" : `${all} songs`;
  return `${first}–${last} of ${all} songs`;
}
