// A written-down hum that can be changed by hand. Its notes are the API's, with `sung` added.

import { clamp } from "./dom.js";
import { semitonesOf } from "./pitch.js";

const SOLFEGE = document.body.dataset.solfege.split(" ");
/** The values, in beats, that a note steps through when it is made shorter or longer. */
const VALUES = [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8];
const MAX_BEATS = Number(document.body.dataset.maxBeats);
/** The line of fifths, on which C is 0. */
const NAMES = "G♭ D♭ A♭ E♭ B♭ F C G D A E B F♯ C♯ G♯ D♯ A♯".split(" ");
const [G_FLAT, F] = [-6, -1];

export class Tune {
  #tonicHz;
  #tonic;

  constructor({ tonic_hz, tempo_bpm, notes, curve }) {
    this.#tonicHz = tonic_hz;
    this.#tonic = Math.round(semitonesOf(tonic_hz));
    this.tempoBpm = tempo_bpm;
    // The notes are written at the nearest standard tuning, so the curve moves there too.
    const detuning = semitonesOf(tonic_hz) - this.#tonic;
    const sung = curve.pitch.map((pitch) => (pitch === null ? null : pitch - detuning));
    this.notes = notes.map((note, index) => {
      const endS = notes[index + 1]?.onset_s ?? note.onset_s + note.duration_s;
      const [from, to] = [note.onset_s, endS].map((timeS) => Math.round(timeS / curve.hop_s));
      return { ...note, sung: sung.slice(from, to) };
    });
  }

  get beats() {
    return this.notes.reduce((sum, note) => sum + note.beats, 0);
  }

  /** The beat on which each note starts. */
  get starts() {
    let beat = 0;
    return this.notes.map((note) => (beat += note.beats) - note.beats);
  }

  get key() {
    return this.nameOf(this.#tonic).replace(/-?\d+$/, "");
  }

  /** Such as "F♯4": sharps or flats to suit the key, but never a puzzle such as C♭. */
  nameOf(pitch) {
    const lowest = clamp(fifths(this.#tonic, G_FLAT) - 3, G_FLAT, F);
    return `${NAMES[fifths(pitch, lowest) - G_FLAT]}${Math.floor(pitch / 12) - 1}`;
  }

  solfegeOf(pitch) {
    return SOLFEGE[modulo(pitch - this.#tonic, 12)];
  }

  /** The notes at their written values in a steady tempo, less the silence sung after each. */
  toSound() {
    const [beatS, starts] = [60 / this.tempoBpm, this.starts];
    return this.notes.map(({ onset_s, duration_s, pitch, beats }, index) => {
      const silenceS = (this.notes[index + 1]?.onset_s ?? 0) - onset_s - duration_s;
      const restS = clamp(silenceS, 0, (beats * beatS) / 2);
      return { onset_s: starts[index] * beatS, duration_s: beats * beatS - restS, pitch };
    });
  }

  toJSON() {
    const notes = this.notes.map(({ sung, ...note }) => note);
    return { tonic_hz: this.#tonicHz, tempo_bpm: this.tempoBpm, notes };
  }

  setPitch(note, pitch) {
    note.pitch = clamp(pitch, 0, 127);
  }

  shorten(note) {
    note.beats = VALUES.findLast((value) => value < note.beats) ?? note.beats;
  }

  lengthen(note) {
    note.beats = VALUES.find((value) => value > note.beats) ?? note.beats;
  }

  /** The note before takes over the time, so that the rhythm holds. The last one left stays. */
  remove(note) {
    if (this.notes.length === 1) return;
    const index = this.notes.indexOf(note);
    const before = this.notes[index - 1];
    this.notes.splice(index, 1);
    if (!before) return;
    before.beats = Math.min(before.beats + note.beats, MAX_BEATS);
    before.duration_s = note.onset_s + note.duration_s - before.onset_s;
    before.sung.push(...note.sung);
  }
}

/** A pitch's place on the line of fifths, among the twelve from `lowest` up. */
function fifths(pitch, lowest) {
  return modulo(7 * pitch - lowest, 12) + lowest;
}

function modulo(value, divisor) {
  return ((value % divisor) + divisor) % divisor;
}
