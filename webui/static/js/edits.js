// The changes that can be made to a tune's state. Each takes the state, and the index of the
// selected note. One that cannot be made leaves the state as it is.

import { clamp } from "./dom.js";
import { lengthsOf, modulo, tonicOf } from "./tune.js";

/** The values, in beats, that a note steps through when it is made shorter or longer. */
const VALUES = [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8];
const [MIN_BEATS, MAX_BEATS] = [0.125, Number(document.body.dataset.maxBeats)];
const [MIN_TEMPO, MAX_TEMPO] = [10, 1000];
/** Every value is a whole number of these to a beat. */
const TICKS = 24;
/** C, G and F: at most one sharp or flat. */
const EASY_KEYS = [0, 7, 5];

export const EDITS = {
  higher: (state, at) => setPitch(state, at, state.notes[at].pitch + 1),
  lower: (state, at) => setPitch(state, at, state.notes[at].pitch - 1),
  shorter: ({ notes }, at) => hold(notes[at], VALUES.findLast((v) => v < held(notes[at]))),
  longer: ({ notes }, at) => hold(notes[at], VALUES.find((v) => v > held(notes[at]))),
  split,
  join: ({ notes }, at) => absorb(notes, at, { silent: false }),
  add,
  rest: ({ notes }, at) => absorb(notes, at - 1, { silent: true }),
  remove,
  bars_earlier: (state) => shiftBars(state, -1),
  bars_later: (state) => shiftBars(state, 1),
  halve: (state) => scale(state, 0.5),
  double: (state) => scale(state, 2),
  key_down: (state) => transpose(state, -1),
  key_up: (state) => transpose(state, 1),
  easy_key(state) {
    const moves = EASY_KEYS.map((key) => modulo(key - tonicOf(state) + 6, 12) - 6);
    transpose(state, moves.sort((a, b) => Math.abs(a) - Math.abs(b))[0]);
  },
};

export function setPitch({ notes }, at, pitch) {
  notes[at].pitch = clamp(pitch, 0, 127);
}

export function setMetre(state, metre) {
  state.metre = metre;
  setUpbeat(state, state.upbeat);
  state.bars_from = null;
}

/** The beats for which a note sounds. */
export function held({ beats, rest_beats }) {
  return tidy(beats - rest_beats);
}

function tidy(beats) {
  return Math.round(beats * TICKS) / TICKS;
}

function hold(note, beats) {
  if (beats + note.rest_beats <= MAX_BEATS) note.beats = tidy(beats + note.rest_beats);
}

function setUpbeat(state, beats) {
  const { bar } = lengthsOf(state);
  state.upbeat = Math.min(tidy(modulo(tidy(beats), bar)), bar - MIN_BEATS);
}

/** In halves, or a dotted value into the plain one and its dot. */
function split({ notes }, at) {
  const note = notes[at];
  const plain = 2 ** (Math.ceil(Math.log2(held(note))) - 1);
  const beats = Math.round(held(note) * TICKS) % 3 ? tidy(held(note) / 2) : plain;
  if (Math.min(beats, held(note) - beats) < MIN_BEATS) return;
  const duration_s = (note.duration_s * beats) / held(note);
  const sung = note.sung.splice(0, Math.round((note.sung.length * beats) / note.beats));
  notes.splice(at, 0, { ...note, beats, rest_beats: 0, duration_s, sung });
  note.beats = tidy(note.beats - beats);
  note.onset_s += duration_s;
  note.duration_s -= duration_s;
}

/** The note at `at` takes the time of the next, as its own or as a rest. */
function absorb(notes, at, { silent }) {
  const [note, next] = [notes[at], notes[at + 1]];
  if (!note || !next || note.beats + next.beats > MAX_BEATS) return;
  notes.splice(at + 1, 1);
  note.beats = tidy(note.beats + next.beats);
  note.rest_beats = silent ? tidy(note.rest_beats + next.beats) : next.rest_beats;
  if (!silent) note.duration_s = next.onset_s + next.duration_s - note.onset_s;
  note.sung.push(...next.sung);
}

/** A note after the selected one: in place of its rest if it has one, or else a beat long. */
function add({ notes }, at) {
  const note = notes[at];
  const beats = Math.max(note.rest_beats || 1, MIN_BEATS);
  const onset_s = note.onset_s + note.duration_s;
  Object.assign(note, { beats: held(note), rest_beats: 0 });
  notes.splice(at + 1, 0, { ...note, onset_s, duration_s: 0, beats, corrected: false, sung: [] });
}

/** The note before takes over the time, so that the bars hold. The last one left stays. */
function remove(state, at) {
  const { notes } = state;
  if (at > 0) absorb(notes, at - 1, { silent: notes[at - 1].rest_beats > 0 });
  else if (notes.length > 1) setUpbeat(state, state.upbeat - notes.shift().beats);
}

/** By an eighth note, or by a sixteenth where the tune opens on one. */
function shiftBars(state, direction) {
  setUpbeat(state, state.upbeat + direction * (state.notes[0].beats === 0.25 ? 0.25 : 0.5));
  state.bars_from = null;
}

/** The tempo changes with the values, so the tune sounds as before. */
function scale(state, factor) {
  const tempo = state.tempo_bpm * factor;
  const fits = ({ beats, rest_beats }) =>
    clamp(beats * factor, MIN_BEATS, MAX_BEATS) === beats * factor &&
    [beats, rest_beats].every((value) => Number.isInteger(Math.round(value * TICKS) * factor));
  if (tempo < MIN_TEMPO || tempo > MAX_TEMPO || !state.notes.every(fits)) return;
  for (const note of state.notes) {
    note.beats *= factor;
    note.rest_beats *= factor;
  }
  Object.assign(state, { tempo_bpm: tempo, swing: false, bars_from: null });
  setUpbeat(state, state.upbeat * factor);
}

function transpose(state, semitones) {
  if (state.notes.some(({ pitch }) => pitch + semitones < 0 || pitch + semitones > 127)) return;
  state.tonic_hz *= 2 ** (semitones / 12);
  for (const note of state.notes) {
    note.pitch += semitones;
    note.sung = note.sung.map((pitch) => (pitch === null ? null : pitch + semitones));
  }
}
