// The piano roll: a tune's notes over the curve that was sung, to be nudged by key, drag or button.

import { pathOf } from "./curve.js";
import { clamp, fromTemplate, setVariables } from "./dom.js";
import { movePlayhead, playNotes, stopPlaying, takeTurn } from "./player.js";

/** Rows left free above the highest note and below the lowest. */
const SPARE_ROWS = 2;
const BLACK_KEYS = new Set([1, 3, 6, 8, 10]);
/** How long a note sounds when it is picked or moved. */
const PREVIEW_S = 0.3;

const EDITS = {
  higher: (tune, note) => tune.setPitch(note, note.pitch + 1),
  lower: (tune, note) => tune.setPitch(note, note.pitch - 1),
  shorter: (tune, note) => tune.shorten(note),
  longer: (tune, note) => tune.lengthen(note),
  remove: (tune, note) => tune.remove(note),
};
const EDIT_KEYS = {
  ArrowUp: "higher",
  ArrowDown: "lower",
  "-": "shorter",
  "+": "longer",
  "=": "longer",
  Delete: "remove",
  Backspace: "remove",
};
const MOVE_KEYS = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

export class Roll {
  #root;
  #bars;
  #tune;
  #selected = 0;

  constructor(root) {
    this.#root = root;
    this.#bars = root.querySelector(".notes");
    this.#bars.addEventListener("keydown", (event) => this.#onKey(event));
    for (const button of root.querySelectorAll("[data-edit]")) {
      button.addEventListener("click", () => this.#edit(button.dataset.edit));
    }
  }

  show(tune) {
    this.#tune = tune;
    this.#selected = 0;
    setVariables(this.#root, { shortest: Math.min(...tune.notes.map((note) => note.beats)) });
    this.#bars.replaceChildren(...tune.notes.map(() => this.#newBar()));
    this.#draw();
  }

  /** Play the tune, and keep the playhead in view. */
  play(signal) {
    const [plot, scroller] = [".plot", ".scroller"].map((part) => this.#root.querySelector(part));
    return playNotes(this.#tune.toSound(), signal, (share) => {
      movePlayhead(plot, share);
      if (share !== null) scroller.scrollLeft = share * plot.offsetWidth - scroller.offsetWidth / 3;
    });
  }

  get #note() {
    return this.#tune.notes[this.#selected];
  }

  #newBar() {
    const bar = fromTemplate("note");
    const select = () => this.#select([...this.#bars.children].indexOf(bar));
    bar.addEventListener("click", select); // A screen reader clicks without a pointer.
    bar.addEventListener("pointerdown", (event) => {
      select();
      this.#preview();
      this.#drag(bar, event);
    });
    return bar;
  }

  #drag(bar, start) {
    const [note, pitch] = [this.#note, this.#note.pitch];
    bar.setPointerCapture(start.pointerId);
    bar.onlostpointercapture = () => (bar.onpointermove = null);
    bar.onpointermove = ({ clientY }) => {
      const dragged = pitch + Math.round((start.clientY - clientY) / bar.offsetHeight);
      if (dragged === note.pitch) return;
      this.#tune.setPitch(note, dragged);
      this.#draw();
      this.#preview();
    };
  }

  #onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in EDIT_KEYS) this.#edit(EDIT_KEYS[event.key]);
    else if (event.key in MOVE_KEYS) this.#select(this.#selected + MOVE_KEYS[event.key]);
    else return;
    event.preventDefault();
    this.#bars.children[this.#selected].focus();
  }

  #edit(name) {
    const { pitch } = this.#note;
    stopPlaying();
    EDITS[name](this.#tune, this.#note);
    const removed = this.#bars.children.length > this.#tune.notes.length;
    if (removed) this.#bars.children[this.#selected].remove();
    this.#select(this.#selected);
    if (this.#note.pitch !== pitch) this.#preview();
  }

  #select(index) {
    this.#selected = clamp(index, 0, this.#tune.notes.length - 1);
    this.#draw();
  }

  #preview() {
    playNotes([{ onset_s: 0, duration_s: PREVIEW_S, pitch: this.#note.pitch }], takeTurn());
  }

  #draw() {
    const pitches = this.#tune.notes.map((note) => note.pitch);
    const [low, high] = [Math.min(...pitches) - SPARE_ROWS, Math.max(...pitches) + SPARE_ROWS];
    setVariables(this.#root, { high, rows: high - low + 1, beats: this.#tune.beats });
    this.#drawRows(low, high);
    this.#drawSung({ low: low - 0.5, high: high + 0.5 });
    this.#tune.starts.forEach((start, index) => this.#drawBar(index, start));
    this.#root.querySelector(".selection").textContent = this.#describe(this.#note);
  }

  #drawRows(low, high) {
    const rows = [];
    for (let pitch = high; pitch >= low; pitch--) {
      const row = fromTemplate("row", { span: this.#tune.nameOf(pitch) });
      row.classList.toggle("black", BLACK_KEYS.has(pitch % 12));
      rows.push(row);
    }
    this.#root.querySelector(".rows").replaceChildren(...rows);
  }

  /** Each note's stretch of the curve is fitted to its bar. */
  #drawSung(range) {
    const { notes, starts, beats: total } = this.#tune;
    const paths = notes.map(({ sung, beats }, index) => {
      return pathOf(sung, (at) => (starts[index] + (beats * at) / sung.length) / total, range);
    });
    this.#root.querySelector(".hum-line").setAttribute("d", paths.join(""));
  }

  #drawBar(index, start) {
    const [bar, note] = [this.#bars.children[index], this.#tune.notes[index]];
    setVariables(bar, { start, length: note.beats, pitch: note.pitch });
    bar.textContent = this.#tune.solfegeOf(note.pitch);
    bar.classList.toggle("corrected", note.corrected);
    bar.tabIndex = index === this.#selected ? 0 : -1;
    bar.setAttribute("aria-selected", index === this.#selected);
    bar.setAttribute("aria-label", this.#describe(note));
  }

  #describe({ pitch, beats, corrected }) {
    const name = `${this.#tune.nameOf(pitch)}, ${this.#tune.solfegeOf(pitch)}`;
    const value = beats === 1 ? "1 beat" : `${beats} beats`;
    return `${name}, ${value}${corrected ? ", corrected by your tap" : ""}`;
  }
}
