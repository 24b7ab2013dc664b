// The songs that a hum may be, each with the hum laid over its melody.

import { pathOf, rangeOf } from "./curve.js";
import { clock, fromTemplate } from "./dom.js";
import { bindPlayButton, movePlayhead, playPassage } from "./player.js";

/** Semitones. A larger step in a song is a new note, drawn as a bar of its own. */
const NOTE_STEP = 0.6;
const HEADINGS = {
  live: { sure: "Sounds like", unsure: "Guessing. Keep humming…" },
  final: { sure: "Best match", unsure: "It may be one of these" },
};

export class Results {
  #root;
  #complain;

  constructor(root, complain) {
    this.#root = root;
    this.#complain = complain;
  }

  clear() {
    this.#root.hidden = true;
    this.#root.querySelector("ol").replaceChildren();
  }

  /** Show a search's reply; `live` marks a guess made while the hum goes on. */
  show({ confident, matches }, { live }) {
    const [phase, verdict] = [live ? "live" : "final", confident ? "sure" : "unsure"];
    Object.assign(this.#root.dataset, { phase, verdict });
    this.#root.querySelector("h2").textContent = HEADINGS[phase][verdict];
    this.#root.querySelector("ol").replaceChildren(...matches.map((match) => this.#card(match)));
    this.#root.hidden = false;
    if (!live) this.#root.querySelector("li")?.scrollIntoView({ block: "nearest" });
  }

  #card(match) {
    const card = fromTemplate("match", {
      ".title": match.title,
      ".artist": match.artist ?? "",
      ".place": `${clock(match.start_s)}–${clock(match.end_s)}`,
    });
    const plot = card.querySelector(".plot");
    drawOverlay(plot, match);
    const button = card.querySelector(".play");
    button.setAttribute("aria-label", `Play this part of ${match.title}`);
    const passage = { ...match, ...match.overlay };
    const play = (signal) => playPassage(passage, signal, (share) => movePlayhead(plot, share));
    bindPlayButton(button, play, this.#complain);
    return card;
  }
}

function drawOverlay(plot, { start_s, end_s, overlay: { times_s, hum_pitch, song_pitch } }) {
  const across = (index) => (times_s[index] - start_s) / (end_s - start_s);
  const range = rangeOf([...hum_pitch, ...song_pitch]);
  plot.querySelector(".song-line").setAttribute("d", pathOf(song_pitch, across, range, NOTE_STEP));
  plot.querySelector(".hum-line").setAttribute("d", pathOf(hum_pitch, across, range));
}
