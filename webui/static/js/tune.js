// A written-down hum that can be changed by hand, and changed back. Its state is the API's
// transcription, in which each note also has `sung`, its stretch of the pitch curve.

import { clamp } from "./dom.js";
import { semitonesOf } from "./pitch.js";

const SOLFEGE = document.body.dataset.solfege.split(" ");
/** The line of fifths, on which C is 0. */
const NAMES = "G♭ D♭ A♭ E♭ B♭ F C G D A E B F♯ C♯ G♯ D♯ A♯".split(" ");
const [G_FLAT, F] = [-6, -1];
const LA = 9;
/** A share of a beat: how late the second of two eighth notes comes in a swing. */
const SWING_DELAY = 1 / 6;
const MAX_UNDO = 200;

export class Tune {
  title = "";
  #curve;
  #past = [];
  #future = [];

  constructor({ curve, offer, ...transcription }) {
    this.#curve = curve;
    this.state = this.#withCurve(transcription);
  }

  get notes() {
    return this.state.notes;
  }

  get beats() {
    return this.notes.reduce((sum, note) => sum + note.beats, 0);
  }

  /** The beat on which each note starts. */
  get starts() {
    let beat = 0;
    return this.notes.map((note) => (beat += note.beats) - note.beats);
  }

  get keynote() {
    const pitch = tonicOf(this.state) + (this.state.mode === "minor" ? LA : 0);
    return this.nameOf(pitch).replace(/-?\d+$/, "");
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** Such as "F♯4": sharps or flats to suit the key, but never a puzzle such as C♭. */
  nameOf(pitch) {
    const lowest = clamp(fifths(tonicOf(this.state), G_FLAT) - 3, G_FLAT, F);
    return `${NAMES[fifths(pitch, lowest) - G_FLAT]}${Math.floor(pitch / 12) - 1}`;
  }

  solfegeOf(pitch) {
    return SOLFEGE[modulo(pitch - tonicOf(this.state), 12)];
  }

  /** The notes at their written values, in a steady tempo. */
  toSound() {
    const { tempo_bpm, upbeat, swing } = this.state;
    const secondsAt = (beat) => {
      const late = swing && Math.abs(modulo(beat - upbeat, 1) - 0.5) < 0.01;
      return ((beat + (late ? SWING_DELAY : 0)) * 60) / tempo_bpm;
    };
    return this.starts.map((start, index) => {
      const { pitch, beats, rest_beats } = this.notes[index];
      const onset_s = secondsAt(start);
      return { onset_s, duration_s: secondsAt(start + beats - rest_beats) - onset_s, pitch };
    });
  }

  toJSON() {
    const { byHand, notes, ...rest } = this.state;
    return { ...rest, title: this.title, notes: notes.map(({ sung, ...note }) => note) };
  }

  /** Let `edit` change a copy of the state. With `amend`, it is undone with the change before. */
  change(edit, { amend = false } = {}) {
    const changed = structuredClone(this.state);
    edit(changed);
    if (JSON.stringify(changed) === JSON.stringify(this.state)) return;
    this.#become({ ...changed, byHand: true }, amend);
  }

  /** Take another transcription of the same hum, as a change that can be undone. */
  replace(transcription) {
    this.#become(this.#withCurve(transcription), false);
  }

  undo() {
    if (!this.canUndo) return;
    this.#future.push(this.state);
    this.state = this.#past.pop();
  }

  redo() {
    if (!this.canRedo) return;
    this.#past.push(this.state);
    this.state = this.#future.pop();
  }

  #become(state, amend) {
    if (!amend) this.#past = [...this.#past.slice(1 - MAX_UNDO), this.state];
    this.#future = [];
    this.state = state;
  }

  #withCurve(transcription) {
    const { hop_s, pitch } = this.#curve;
    // The notes are written at the nearest standard tuning, so the curve moves there too.
    const detuning = semitonesOf(transcription.tonic_hz) - tonicOf(transcription);
    const sung = pitch.map((each) => (each === null ? null : each - detuning));
    const notes = transcription.notes.map((note, index, all) => {
      const endS = all[index + 1]?.onset_s ?? note.onset_s + note.duration_s;
      const [from, to] = [note.onset_s, endS].map((timeS) => Math.round(timeS / hop_s));
      return { ...note, sung: sung.slice(from, to) };
    });
    return { ...transcription, notes };
  }
}

/** The pitch that do is written at. */
export function tonicOf({ tonic_hz }) {
  return Math.round(semitonesOf(tonic_hz));
}

/** The quarter notes in a bar, and in the beat that a tempo mark counts. */
export function lengthsOf({ metre }) {
  const [units, unit] = metre.split("/").map(Number);
  return { bar: (4 * units) / unit, beat: unit === 8 ? 1.5 : 1 };
}

export function modulo(value, divisor) {
  return ((value % divisor) + divisor) % divisor;
}

/** A pitch's place on the line of fifths, among the twelve from `lowest` up. */
function fifths(pitch, lowest) {
  return modulo(7 * pitch - lowest, 12) + lowest;
}
