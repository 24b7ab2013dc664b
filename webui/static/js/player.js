// Play one thing at a time: a passage of a song, or notes.

import * as api from "./api.js";
import { setVariables } from "./dom.js";
import { startNotes, wakeSynth } from "./synth.js";

/** How often the playhead moves and the end is looked for. */
const TICK_MS = 25;

let playing = new AbortController();

export function stopPlaying() {
  playing.abort();
}

/** Stop what plays, and get the signal that will stop the next thing. Call it during a click. */
export function takeTurn() {
  stopPlaying();
  wakeSynth();
  playing = new AbortController();
  return playing.signal;
}

/** Make `button` start and stop `play(signal)`, and pass a failure's message to `complain`. */
export function bindPlayButton(button, play, complain) {
  button.addEventListener("click", async () => {
    if (button.getAttribute("aria-pressed") === "true") return stopPlaying();
    const signal = takeTurn();
    button.setAttribute("aria-pressed", true);
    try {
      await play(signal);
    } catch (error) {
      if (!signal.aborted) complain(error.message);
    }
    button.setAttribute("aria-pressed", false);
  });
}

/**
 * Play from `start_s` to `end_s` of a song: its recording if there is one that this browser can
 * play, else its melody. `onPlayed`, if given, hears the share that has played, and then null.
 */
export async function playPassage(passage, signal, onPlayed) {
  const { id, melody, has_audio, start_s, end_s } = passage;
  const recording = has_audio && (await startRecording(id, start_s, signal));
  if (recording) return follow(recording, start_s, end_s, signal, onPlayed);
  signal.throwIfAborted();
  const { notes } = await api.melody(id, { melody, start_s, end_s }, signal);
  return follow(startNotes(notes, start_s), start_s, end_s, signal, onPlayed);
}

/** Play `notes` from time 0 to the end of the last. */
export function playNotes(notes, signal, onPlayed) {
  const { onset_s, duration_s } = notes.at(-1);
  return follow(startNotes(notes, 0), 0, onset_s + duration_s, signal, onPlayed);
}

/** Put the playhead at `share` of a plot's width; null hides it. */
export function movePlayhead(plot, share) {
  plot.classList.toggle("playing", share !== null);
  setVariables(plot, { played: share });
}

/** Like `startNotes`, for a song's recording; null if it does not play. */
async function startRecording(songId, startS, signal) {
  const audio = new Audio(`${api.audioUrl(songId)}#t=${startS}`);
  const stop = () => {
    audio.removeAttribute("src");
    audio.load(); // Ends the download too.
  };
  signal.addEventListener("abort", stop);
  const now = () => (audio.ended || audio.error ? Infinity : audio.currentTime);
  return audio.play().then(
    () => ({ now, stop }),
    () => null,
  );
}

async function follow(sound, startS, endS, signal, onPlayed) {
  while (!signal.aborted && sound.now() < endS) {
    onPlayed?.(Math.max(sound.now() - startS, 0) / (endS - startS));
    await new Promise((resolve) => setTimeout(resolve, TICK_MS));
  }
  onPlayed?.(null);
  sound.stop();
}
