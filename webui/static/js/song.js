// A song's own page: its cover and names, its melody, its words and its other versions.

import * as api from "./api.js";
import { rangeOf } from "./curve.js";
import { clock, dotted, fromTemplate, setVariables } from "./dom.js";
import { bindTrack, followOn, jukebox, play, timeIn } from "./jukebox.js";
import { passageIn, showSong } from "./song-parts.js";
import { songRow } from "./song-row.js";
import { t } from "./strings.js";
import { teachControl } from "./teaching.js";

/** A line counts as hummed if this much of it was, or half of a shorter one. */
const HUMMED_S = 1.5;
/** A line lasts until the next starts, but no longer than this: the rest is an interlude. */
const MAX_LINE_S = 10;
/** Left blank after a note's bar, so that repeated notes stay apart. */
const NOTE_GAP_S = 0.08;

export function setUpSong(view) {
  const part = (selector) => view.querySelector(selector);
  let loading = new AbortController();
  let shown = { song: null, lines: [] };

  jukebox.addEventListener("time", () => {
    const timeS = timeIn(shown.song?.id) ?? -1;
    for (const { element, startS, endS } of shown.lines) {
      element.classList.toggle("sung", startS <= timeS && timeS < endS);
    }
  });

  function show(song, passage, notes, lyrics, versions) {
    const melody = passage?.melody ?? 0;
    const playFrom = (start_s) => play({ song, melody, start_s });
    showSong(part(".about-song"), song);
    part(".album").textContent = dotted(song.album, song.year, clock(song.duration_s));
    part(".source").textContent = song.source;
    part(".teach-place").replaceChildren(teachControl(song.id));

    const recording = passage || song.has_audio ? null : versions.find((each) => each.has_audio);
    bindTrack(part(".play"), { song: recording ?? song, melody, start_s: passage?.start_s ?? 0 });
    const label = passage ? t("song.play_from", { time: clock(passage.start_s) }) : t("song.play");
    part(".if-paused").textContent = label;

    // The words are timed to the first melody, and another may have a clock of its own.
    const lines = linesOf(lyrics, melody === 0 ? passage : null, (start_s) => {
      play({ song, melody: 0, start_s });
    });
    shown = { song, lines };
    fill(part(".lyrics"), lines.map(({ element }) => element));
    fill(part(".versions"), versions.map((version) => songRow(version, version.source)));
    part("article").hidden = false;
    part(".tune .legend").hidden = !passage;
    drawMelody(part(".tune .plot"), song, notes, passage, playFrom);
    const [words, hummed] = [".lyrics ul", ".lyrics mark"].map(part);
    words.scrollTop = hummed ? hummed.offsetTop - words.offsetHeight / 4 : 0;
    document.title = `${song.title} · Hanauta`;
  }

  return async ({ id, parameters }) => {
    loading.abort();
    const { signal } = (loading = new AbortController());
    const passage = passageIn(parameters);
    part("article").hidden = true;
    part(".trouble").textContent = "";
    try {
      const [song, { notes }, { lines }, { songs }] = await Promise.all([
        api.song(id, signal),
        api.melody(id, passage?.melody ?? 0, signal),
        api.lyrics(id, signal),
        api.versions(id, signal),
      ]);
      if (!view.hidden) show(song, passage, notes, lines, songs);
    } catch (error) {
      if (signal.aborted) return;
      part(".trouble").textContent = error.status === 404 ? t("song.gone") : error.message;
    }
  };
}

/** A section with nothing to list is not shown. */
function fill(section, items) {
  section.querySelector("ul").replaceChildren(...items);
  section.hidden = items.length === 0;
}

/** The notes as bars, with the passage shaded and scrolled to. A press plays from there. */
function drawMelody(plot, song, notes, passage, playFrom) {
  const lengthS = notes.length > 0 ? notes.at(-1).onset_s + notes.at(-1).duration_s : 1;
  const { low, high } = rangeOf(notes.map((note) => note.pitch));
  const bars = notes.map(({ onset_s, duration_s, pitch }) => {
    const drawnS = Math.max(duration_s - NOTE_GAP_S, duration_s / 2);
    const [x, y] = [onset_s / lengthS, (high - pitch) / (high - low)];
    return `M${100 * x} ${100 * y}h${(100 * drawnS) / lengthS}`;
  });
  plot.querySelector(".song-line").setAttribute("d", bars.join(""));
  const [from, to] = [passage?.start_s ?? 0, passage?.end_s ?? 0].map((timeS) => timeS / lengthS);
  setVariables(plot, { seconds: lengthS, from, to: Math.min(to, 1) });
  followOn(plot, song.id, 0, lengthS);
  const scroller = plot.parentElement;
  scroller.scrollLeft = ((from + to) / 2) * plot.offsetWidth - scroller.offsetWidth / 2;
  plot.onclick = ({ clientX }) => {
    const { left, width } = plot.getBoundingClientRect();
    playFrom((lengthS * Math.max(clientX - left, 0)) / width);
  };
}

/** An element for each line. A timed one has its stretch too, and plays from there if pressed. */
function linesOf(lyrics, passage, playFrom) {
  return lyrics.map(({ time_s: startS, text }, index) => {
    if (startS === null || !text) return { element: fromTemplate("line", { span: text }) };
    const endS = Math.min(lyrics[index + 1]?.time_s ?? Infinity, startS + MAX_LINE_S);
    const overlapS = passage ? Math.min(endS, passage.end_s) - Math.max(startS, passage.start_s) : 0;
    const hummed = overlapS > Math.min(HUMMED_S, (endS - startS) / 2);
    const element = fromTemplate("timed-line");
    const words = document.createElement(hummed ? "mark" : "span");
    words.textContent = text;
    element.querySelector("button").append(words);
    element.querySelector("button").addEventListener("click", () => playFrom(startS));
    return { element, startS, endS };
  });
}
