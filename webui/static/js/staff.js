// The staff, which the server engraves anew after each change. Its notes can be picked and lit.

import { t } from "./strings.js";
import { exportScore } from "./write-api.js";

export const CAN_ENGRAVE = document.body.dataset.engraves === "true";
/** On a screen the staff is a little larger than in print, as far as a bar still fits a line. */
const PX_PER_MM = 4.4;
const MIN_WIDTH_MM = 85;
const PAPER_WIDTH_MM = 180;
/** A pause in the changes, so that a drag or a held key costs one engraving. */
const SETTLE_MS = 120;
/** How far from a note a finger may land. */
const REACH_PX = 32;

export class Staff {
  #box;
  #complain;
  #tune;
  #asked = "";
  #timer;
  #drawing = new AbortController();
  #lit = { selected: null, sounding: null };

  constructor(box, { onPick, complain }) {
    this.#box = box;
    this.#complain = complain;
    if (!CAN_ENGRAVE) {
      box.removeAttribute("role");
      box.className = "problem";
      box.textContent = t("write.no_staff");
      return;
    }
    box.addEventListener("click", (event) => {
      const index = this.#nearest(event);
      if (index !== null) onPick(index);
    });
    new ResizeObserver(() => this.#tune && this.#redraw()).observe(box);
  }

  draw(tune, selected) {
    this.#tune = tune;
    this.#light("selected", selected);
    if (CAN_ENGRAVE) this.#redraw();
  }

  clear() {
    this.#drawing.abort();
    this.#asked = "";
    this.#box.querySelector("svg")?.remove();
  }

  /** Light the note that sounds, and keep it in view; null lights none. */
  follow(index) {
    if (index === this.#lit.sounding) return;
    this.#light("sounding", index);
    const head = this.#box.querySelector(".sounding")?.getBoundingClientRect();
    if (!head) return;
    const frame = this.#box.getBoundingClientRect();
    if (head.top < frame.top || head.bottom > frame.bottom) {
      this.#box.scrollTop += head.top - frame.top - frame.height / 4;
    }
  }

  async print() {
    await this.#engrave(PAPER_WIDTH_MM);
    window.addEventListener("afterprint", () => this.#redraw(), { once: true });
    window.print();
  }

  #redraw() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const widthMm = Math.max(Math.round(this.#box.offsetWidth / PX_PER_MM), MIN_WIDTH_MM);
      if (this.#box.offsetWidth > 0) this.#engrave(widthMm);
    }, SETTLE_MS);
  }

  async #engrave(widthMm) {
    clearTimeout(this.#timer);
    const asked = JSON.stringify([this.#tune, widthMm]);
    if (asked === this.#asked) return;
    this.#asked = asked;
    this.#drawing.abort();
    const { signal } = (this.#drawing = new AbortController());
    try {
      const svg = await exportScore(this.#tune, `svg?width_mm=${widthMm}`, signal);
      const picture = new DOMParser().parseFromString(await svg.text(), "image/svg+xml");
      signal.throwIfAborted();
      this.#box.replaceChildren(picture.documentElement);
      for (const [name, index] of Object.entries(this.#lit)) this.#light(name, index);
    } catch (error) {
      if (signal.aborted) return;
      this.#asked = "";
      this.#complain(error.message);
    }
  }

  /** The heads of note 7 have ids that begin with "n7-". */
  #light(name, index) {
    this.#lit[name] = index;
    for (const head of this.#box.querySelectorAll("g.note")) {
      head.classList.toggle(name, head.id.startsWith(`n${index}-`));
    }
  }

  #nearest({ clientX, clientY }) {
    let [nearest, least] = [null, REACH_PX];
    for (const head of this.#box.querySelectorAll(".notehead")) {
      const { x, y, width, height } = head.getBoundingClientRect();
      const distance = Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
      if (distance < least) [nearest, least] = [parseInt(head.parentNode.id.slice(1)), distance];
    }
    return nearest;
  }
}
