// Itou and Nishimoto's tap pad: one tap a note, above, below or level with the last.

import { clamp, fromTemplate, setVariables } from "./dom.js";

/** CSS pixels above and below the last tap that still mean "the same", as in the paper. */
const SAME_PX = 20;
/** CSS pixels by which an arrow key moves the band. */
const KEY_STEP_PX = 24;
const UNKNOWN = "-";
const KEYS = {
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowLeft: "same",
  ArrowRight: "same",
  " ": UNKNOWN,
};
const LOOKS = {
  up: { sign: "↑", steps: -1 },
  down: { sign: "↓", steps: 1 },
  same: { sign: "→", steps: 0 },
  [UNKNOWN]: { sign: "•", steps: 0 },
};

export class TapPad {
  #pad;
  #recording = null;
  #taps = [];

  constructor(pad) {
    this.#pad = pad;
    setVariables(pad, { same: `${SAME_PX}px` });
    pad.addEventListener("pointerdown", (event) => this.#onPointer(event));
    pad.addEventListener("keydown", (event) => this.#onKey(event));
    pad.addEventListener("contextmenu", (event) => event.preventDefault()); // A long press.
  }

  /** Forget the taps, and take new ones for as long as `recording`, if any, goes on. */
  begin(recording) {
    this.#recording = recording;
    this.#taps = [];
    this.#pad.classList.remove("tapped");
    this.#pad.querySelector(".trail").replaceChildren();
    if (recording) this.#pad.focus({ preventScroll: true });
  }

  /** The taps as a taps file; empty if there are none. */
  toText() {
    return this.#taps.map(({ timeS, gesture }) => `${timeS.toFixed(3)}\t${gesture}\n`).join("");
  }

  #onPointer(event) {
    const y = event.clientY - this.#pad.getBoundingClientRect().top;
    const rise = this.#lastY - y;
    this.#tap(event, Math.abs(rise) <= SAME_PX ? "same" : rise > 0 ? "up" : "down", y);
  }

  #onKey(event) {
    if (!this.#recording?.active || !(event.key === "Enter" || event.key in KEYS)) return;
    event.preventDefault();
    if (event.repeat) return;
    if (event.key === "Enter") return this.#recording.stop();
    const gesture = KEYS[event.key];
    const y = this.#lastY + LOOKS[gesture].steps * KEY_STEP_PX;
    this.#tap(event, gesture, clamp(y, SAME_PX, this.#pad.clientHeight - SAME_PX));
  }

  get #lastY() {
    return this.#taps.at(-1)?.y ?? this.#pad.clientHeight / 2;
  }

  #tap(event, direction, y) {
    if (!this.#recording?.active) return;
    const gesture = this.#taps.length > 0 ? direction : UNKNOWN; // The first has nothing before it.
    this.#taps.push({ timeS: this.#recording.timeOf(event), gesture, y });

    const mark = fromTemplate("tap");
    mark.textContent = LOOKS[gesture].sign;
    setVariables(mark, { y: `${y}px`, index: this.#taps.length });
    setVariables(this.#pad, { y: `${y}px`, count: this.#taps.length });
    this.#pad.querySelector(".trail").append(mark);
    this.#pad.classList.add("tapped");
  }
}
