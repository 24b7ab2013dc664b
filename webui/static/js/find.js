// The first view: hum, watch the guesses firm up, get the song.

import * as api from "./api.js";
import { Results } from "./results.js";
import { Stage } from "./stage.js";

/** A longer hum finds no more. */
const MAX_HUM_S = 20;
const TOP = 5;
/** The pause between one guess and asking for the next. */
const GUESS_EVERY_MS = 800;
const MIN_TUNE_S = Number(document.body.dataset.minTuneS);

export function setUpFind(view) {
  const stage = new Stage(view, { maxS: MAX_HUM_S, onBegin, onSound });
  const results = new Results(view.querySelector(".results"), (text) => stage.complain(text));

  function onBegin(recording, signal) {
    results.clear();
    if (!recording) return;
    keepGuessing(recording, signal);
    // A hum that is abandoned gets no final answer to replace its guesses.
    signal.addEventListener("abort", () => recording.active && results.clear());
  }

  async function keepGuessing(recording, signal) {
    while (recording.active) {
      if (recording.tuneSeconds >= MIN_TUNE_S) {
        // A guess may fail quietly: the search after the hum reports what is wrong.
        const guess = await api.search(recording.toFile(), TOP, signal).catch(() => null);
        if (guess && recording.active) results.show(guess, { live: true });
      }
      await new Promise((resolve) => setTimeout(resolve, GUESS_EVERY_MS));
    }
  }

  async function onSound(file, signal) {
    const result = await api.search(file, TOP, signal).catch((error) => {
      if (!signal.aborted) results.clear();
      throw error;
    });
    results.show(result, { live: false });
    const [best] = result.matches;
    if (!best) return "No song fits.";
    stage.draw(best.overlay.hum_pitch);
    return result.confident ? `Found “${best.title}”.` : `Not sure. Perhaps “${best.title}”.`;
  }
}
