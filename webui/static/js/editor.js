// The sheet: a tune on the staff and the piano roll, and the buttons and keys that change it.

import { clamp } from "./dom.js";
import { EDITS, setMetre, setPitch } from "./edits.js";
import { playNotes, stopPlaying, takeTurn } from "./player.js";
import { describe, Roll } from "./roll.js";
import { Staff } from "./staff.js";
import { t } from "./strings.js";
import { lengthsOf } from "./tune.js";

/** How long a note sounds when it is picked or moved. */
const PREVIEW_S = 0.3;
const EDIT_KEYS = {
  ArrowUp: "higher",
  ArrowDown: "lower",
  "-": "shorter",
  "+": "longer",
  "=": "longer",
  s: "split",
  j: "join",
  a: "add",
  r: "rest",
  Delete: "remove",
  Backspace: "remove",
  "[": "bars_earlier",
  "]": "bars_later",
};
const MOVE_KEYS = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };
/** Where the selection goes when an edit has added or taken a note. */
const SELECTION_MOVES = { add: 1, rest: -1 };

export class Editor {
  tune;
  #root;
  #roll;
  #staff;
  #complain;
  #offer;
  #reread;
  #selected = 0;

  constructor(root, complain) {
    this.#root = root;
    this.#complain = complain;
    this.#roll = new Roll(root, {
      onPick: (index) => this.#pick(index),
      onDrag: (steps, first) => {
        const move = (state, at) => setPitch(state, at, state.notes[at].pitch + steps);
        this.#change(move, { amend: !first });
      },
    });
    const onPick = (index) => {
      this.#pick(index);
      this.#roll.focus({ preventScroll: true });
    };
    this.#staff = new Staff(this.#part(".engraving"), { onPick, complain });

    const metres = document.body.dataset.metres.split(" ");
    this.#part(".metre").append(...metres.map((metre) => new Option(metre)));
    this.#part(".metre").addEventListener("change", ({ target }) => this.#setMetre(target.value));
    this.#part(".title").addEventListener("input", ({ target }) => {
      this.tune.title = target.value;
      this.#draw();
    });
    this.#part(".offer button").addEventListener("click", () => this.#takeOffer());
    for (const button of root.querySelectorAll("[data-edit]")) {
      button.addEventListener("click", () => this.#edit(button.dataset.edit));
    }
    this.#part(".notes").addEventListener("keydown", (event) => this.#onNoteKey(event));
    root.addEventListener("keydown", (event) => this.#onUndoKey(event));
  }

  /** `offer`, if any, follows a song's score. `reread(metre)` transcribes the hum again. */
  show(tune, { offer, reread }) {
    [this.tune, this.#offer, this.#reread, this.#selected] = [tune, offer, reread, 0];
    this.#part(".title").value = tune.title;
    this.#staff.clear();
    this.#draw();
  }

  play(signal) {
    const sound = this.tune.toSound();
    const soundS = sound.at(-1).onset_s + sound.at(-1).duration_s;
    const wholeS = (this.tune.beats * 60) / this.tune.state.tempo_bpm;
    return playNotes(sound, signal, (share) => {
      const nowS = share === null ? -1 : share * soundS;
      this.#roll.follow(share === null ? null : nowS / wholeS);
      this.#staff.follow(sound.findLastIndex((note) => note.onset_s <= nowS));
    });
  }

  print() {
    return this.#staff.print();
  }

  #part(selector) {
    return this.#root.querySelector(selector);
  }

  get #note() {
    return this.tune.notes[this.#selected];
  }

  #onNoteKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const edit = EDIT_KEYS[event.key] ?? EDIT_KEYS[event.key.toLowerCase()];
    if (edit) this.#edit(edit);
    else if (event.key in MOVE_KEYS) this.#draw(this.#selected + MOVE_KEYS[event.key]);
    else return;
    event.preventDefault();
  }

  #onUndoKey(event) {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.target.matches("input")) return;
    if (key !== "z" && key !== "y") return;
    event.preventDefault();
    this.#edit(key === "y" || event.shiftKey ? "redo" : "undo");
  }

  #pick(index) {
    this.#draw(index);
    this.#preview();
  }

  #edit(name) {
    const count = this.tune.notes.length;
    if (name in EDITS) this.#change(EDITS[name]);
    else {
      stopPlaying();
      this.tune[name]();
    }
    const move = this.tune.notes.length === count ? 0 : (SELECTION_MOVES[name] ?? 0);
    this.#draw(this.#selected + move);
  }

  #change(edit, options) {
    const [{ pitch }, count] = [this.#note, this.tune.notes.length];
    stopPlaying();
    this.tune.change((state) => edit(state, this.#selected), options);
    if (this.tune.notes.length !== count) return;
    this.#draw();
    if (this.#note.pitch !== pitch) this.#preview();
  }

  /** Another metre suits other values, so the hum is read again unless that would lose work. */
  async #setMetre(metre) {
    const { tune } = this;
    const { state } = tune;
    if (state.byHand) return this.#change((changed) => setMetre(changed, metre));
    try {
      const transcription = await this.#reread(metre);
      if (this.tune !== tune || this.#part(".metre").value !== metre) return;
      if (tune.state.byHand) return this.#setMetre(metre);
      stopPlaying();
      tune.replace(transcription);
    } catch (error) {
      this.#complain(error.message);
    }
    this.#draw();
  }

  #takeOffer() {
    stopPlaying();
    this.tune.replace(this.#offer);
    this.tune.title ||= this.#offer.bars_from.title;
    this.#part(".title").value = this.tune.title;
    this.#draw();
    this.#roll.focus({ preventScroll: true });
  }

  #preview() {
    playNotes([{ onset_s: 0, duration_s: PREVIEW_S, pitch: this.#note.pitch }], takeTurn());
  }

  #draw(selected = this.#selected) {
    const { tune } = this;
    const { metre, mode, tempo_bpm, bars_from } = tune.state;
    this.#selected = clamp(selected, 0, tune.notes.length - 1);
    this.#roll.draw(tune, this.#selected);
    this.#staff.draw(tune, this.#selected);

    const key = t(mode === "minor" ? "write.minor" : "write.major", { keynote: tune.keynote });
    const tempo = Math.round(tempo_bpm / lengthsOf(tune.state).beat);
    this.#part(".about").textContent = t("write.about", { key, metre, tempo });
    this.#part(".selection").textContent = describe(tune, this.#note);
    this.#part(".metre").value = metre;
    this.#part('[data-edit="undo"]').setAttribute("aria-disabled", !tune.canUndo);
    this.#part('[data-edit="redo"]').setAttribute("aria-disabled", !tune.canRedo);

    this.#part(".offer").hidden = !this.#offer;
    this.#part(".offer button").hidden = Boolean(bars_from);
    if (!this.#offer) return;
    const song = { title: this.#offer.bars_from.title, metre: this.#offer.metre };
    this.#part(".offer p").textContent = t(bars_from ? "write.follows" : "write.offer", song);
  }
}
