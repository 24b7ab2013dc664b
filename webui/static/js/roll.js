// The piano roll: a tune's notes over the curve that was sung, to be picked and dragged.

import { pathOf } from "./curve.js";
import { fromTemplate, setVariables } from "./dom.js";
import { held } from "./edits.js";
import { movePlayhead } from "./player.js";
import { t } from "./strings.js";
import { lengthsOf } from "./tune.js";

/** Rows left free above the highest note and below the lowest. */
const SPARE_ROWS = 2;
const BLACK_KEYS = new Set([1, 3, 6, 8, 10]);

export class Roll {
  #root;
  #bars;
  #onPick;
  #onDrag;

  /** `onDrag(steps, first)` hears each further semitone, and whether it is the drag's first. */
  constructor(root, { onPick, onDrag }) {
    this.#root = root;
    this.#bars = root.querySelector(".notes");
    this.#onPick = onPick;
    this.#onDrag = onDrag;
  }

  draw(tune, selected) {
    const { notes, starts, beats, state } = tune;
    const focused = this.#bars.contains(document.activeElement);
    // Bars are kept from one drawing to the next, since one may be in the middle of a drag.
    while (this.#bars.children.length > notes.length) this.#bars.lastChild.remove();
    while (this.#bars.children.length < notes.length) this.#bars.append(this.#newBar());

    const pitches = notes.map((note) => note.pitch);
    const [low, high] = [Math.min(...pitches) - SPARE_ROWS, Math.max(...pitches) + SPARE_ROWS];
    const shortest = Math.min(...notes.map(held));
    setVariables(this.#root, { high, beats, shortest, upbeat: state.upbeat, ...lengthsOf(state) });
    this.#drawRows(tune, low, high);
    this.#drawSung(tune, { low: low - 0.5, high: high + 0.5 });
    notes.forEach((note, index) => {
      const bar = this.#bars.children[index];
      setVariables(bar, { start: starts[index], length: held(note), pitch: note.pitch });
      bar.textContent = tune.solfegeOf(note.pitch);
      bar.classList.toggle("corrected", note.corrected);
      bar.tabIndex = index === selected ? 0 : -1;
      bar.setAttribute("aria-selected", index === selected);
      bar.setAttribute("aria-label", describe(tune, note));
    });
    if (focused) this.focus();
  }

  /** Give the keyboard to the selected note. */
  focus(options) {
    this.#bars.querySelector('[aria-selected="true"]').focus(options);
  }

  /** Put the playhead at a share of the tune, and keep it in view; null hides it. */
  follow(share) {
    const [plot, scroller] = [".plot", ".scroller"].map((part) => this.#root.querySelector(part));
    movePlayhead(plot, share);
    if (share !== null) scroller.scrollLeft = share * plot.offsetWidth - scroller.offsetWidth / 3;
  }

  #newBar() {
    const [bar, index] = [fromTemplate("note"), this.#bars.children.length];
    // A screen reader clicks without a pointer.
    bar.addEventListener("click", ({ detail }) => detail === 0 && this.#onPick(index));
    bar.addEventListener("pointerdown", (event) => {
      this.#onPick(index);
      this.#drag(bar, event);
    });
    return bar;
  }

  #drag(bar, start) {
    let moved = null;
    bar.setPointerCapture(start.pointerId);
    bar.onlostpointercapture = () => (bar.onpointermove = null);
    bar.onpointermove = ({ clientY }) => {
      const steps = Math.round((start.clientY - clientY) / bar.offsetHeight) - (moved ?? 0);
      if (steps === 0) return;
      this.#onDrag(steps, moved === null);
      moved += steps;
    };
  }

  #drawRows(tune, low, high) {
    const rows = [];
    for (let pitch = high; pitch >= low; pitch--) {
      const row = fromTemplate("row", { span: tune.nameOf(pitch) });
      row.classList.toggle("black", BLACK_KEYS.has(pitch % 12));
      rows.push(row);
    }
    this.#root.querySelector(".rows").replaceChildren(...rows);
  }

  /** Each note's stretch of the curve is fitted to its bar. */
  #drawSung({ notes, starts, beats: total }, range) {
    const paths = notes.map(({ sung, beats }, index) => {
      return pathOf(sung, (at) => (starts[index] + (beats * at) / sung.length) / total, range);
    });
    this.#root.querySelector(".hum-line").setAttribute("d", paths.join(""));
  }
}

export function describe(tune, note) {
  const parts = [
    tune.nameOf(note.pitch),
    tune.solfegeOf(note.pitch),
    t("write.beats", { count: held(note) }),
    note.rest_beats > 0 && t("write.then_rest"),
    note.corrected && t("write.corrected"),
  ];
  return parts.filter(Boolean).join(t("write.comma"));
}
