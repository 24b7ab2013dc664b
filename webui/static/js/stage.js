// Where a hum comes in: the big button, the live curve, and a file that is chosen or dropped.

import { pathOf, rangeOf } from "./curve.js";
import { setVariables } from "./dom.js";
import { Recording } from "./recording.js";
import { t } from "./strings.js";
import { stopPlaying } from "./turn.js";

/** Points of the live curve that fill the stage, about 6 s; a longer hum is squeezed in. */
const MIN_POINTS = 190;

export class Stage {
  #view;
  #options;
  #recording = null;
  /** Aborted when a newer hum or file makes the work on this one pointless. */
  #attempt = new AbortController();

  /**
   * `options.onBegin(recording, signal)` is called for each new hum, or with null for a file.
   * `options.onSound(file, signal)` then gets the whole sound, and resolves to the words to show.
   * A hum stops by itself after `options.maxS`.
   */
  constructor(view, options) {
    this.#view = view;
    this.#options = options;
    this.#part(".hum-button").addEventListener("click", () => this.#toggle());
    this.#acceptFiles();
    window.addEventListener("hashchange", () => this.#reset());
  }

  /** Show a pitch curve, over at least `minPoints` of width. */
  draw(pitches, minPoints = 0) {
    const width = Math.max(pitches.length, minPoints);
    const path = pathOf(pitches, (index) => index / width, rangeOf(pitches));
    this.#part(".live .hum-line").setAttribute("d", path);
  }

  /** Show, and have a screen reader say, that something went wrong. */
  complain(problem) {
    this.#part(".problem").textContent = problem;
  }

  async #toggle() {
    if (this.#recording?.active) return this.#recording.stop();
    if (this.#part(".stage").dataset.state === "asking") return;
    const signal = this.#begin("asking", t("stage.asking"));
    try {
      const recording = await Recording.start(this.#options.maxS);
      if (signal.aborted) recording.stop();
      else this.#listen(recording, signal);
    } catch (error) {
      this.#fail(error, signal);
    }
  }

  #listen(recording, signal) {
    this.#recording = recording;
    recording.addEventListener("progress", () => {
      this.draw(recording.pitches, MIN_POINTS);
      setVariables(this.#part(".hum-button"), { elapsed: recording.seconds / this.#options.maxS });
    });
    recording.addEventListener("stop", () => this.#submit(recording.toFile(), signal), { signal });
    this.#show("recording", t("stage.listening"));
    this.#options.onBegin(recording, signal);
  }

  #acceptFiles() {
    const input = this.#part("input[type=file]");
    input.addEventListener("change", () => {
      this.#takeFile(input.files[0]);
      input.value = ""; // So that the same file can be chosen again.
    });
    for (const type of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(type, (event) => {
        if (this.#view.hidden) return;
        event.preventDefault();
        this.#part(".stage").classList.toggle("dropping", type === "dragover");
        if (type === "drop") this.#takeFile(event.dataTransfer.files[0]);
      });
    }
  }

  #takeFile(file) {
    if (!file) return;
    const signal = this.#begin("working", "");
    this.#options.onBegin(null, signal);
    this.#submit(file, signal);
  }

  async #submit(file, signal) {
    this.#show("working", t("stage.working"));
    try {
      this.#show("idle", await this.#options.onSound(file, signal));
    } catch (error) {
      this.#fail(error, signal);
    }
  }

  #begin(state, status) {
    this.#reset();
    stopPlaying();
    this.draw([]);
    this.complain("");
    this.#show(state, status);
    return this.#attempt.signal;
  }

  /** Drop what is under way, and let go of the microphone. */
  #reset() {
    this.#attempt.abort();
    this.#attempt = new AbortController();
    this.#recording?.stop();
    this.#show("idle", "");
  }

  #fail(error, signal) {
    if (signal.aborted) return;
    this.#show("idle", "");
    this.complain(error.message);
  }

  #show(state, status) {
    this.#part(".stage").dataset.state = state;
    const label = state === "recording" ? t("stage.stop") : t("stage.hum");
    this.#part(".hum-button span").textContent = label;
    this.#part(".status").textContent = status;
    setVariables(this.#part(".hum-button"), { elapsed: 0 });
  }

  #part(selector) {
    return this.#view.querySelector(selector);
  }
}
