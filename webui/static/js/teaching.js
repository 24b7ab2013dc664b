// "That's the one": teach the library the last hum, and take a lesson back.

import * as api from "./api.js";
import { fromTemplate } from "./dom.js";
import { Memory } from "./memory.js";

const ALLOWED = "teach" in document.body.dataset;

const memory = new Memory("lessons");
/** Each is `{ song, id }`, the newest last. They are remembered, so that Undo outlasts a reload. */
let lessons = memory.read() ?? [];
/** The last hum, and the id of its lesson once it has been taught. */
let last = { hum: null, id: null };

/** Make `hum` the one to teach; null if there is none. */
export function offerHum(hum) {
  last = { hum: ALLOWED ? hum : null, id: null };
  showAll();
}

/** The control for a song: the offer, or the way back, or nothing. */
export function teachControl(songId) {
  const control = fromTemplate("teach");
  control.dataset.song = songId;
  onPress(control, ".offer", () => teach(songId));
  onPress(control, ".undo", () => undo(songId));
  show(control);
  return control;
}

async function teach(song) {
  const taught = last;
  const { id } = await api.teach(song, taught.hum);
  taught.id = id;
  changeLessons(id, [{ song, id }]);
}

async function undo(song) {
  const { id } = lessons.findLast((lesson) => lesson.song === song);
  await api.unteach(id).catch((error) => {
    if (error.status !== 404) throw error;
  });
  if (last.id === id) last.id = null;
  changeLessons(id, []);
}

/** Another tab may have taught meanwhile, so the memory is read again. */
function changeLessons(id, added) {
  lessons = [...(memory.read() ?? lessons).filter((lesson) => lesson.id !== id), ...added];
  memory.write(lessons);
}

function onPress(control, selector, work) {
  control.querySelector(selector).addEventListener("click", async () => {
    if (document.querySelector(".teach[aria-busy]")) return;
    const problem = control.querySelector(".problem");
    problem.textContent = "";
    control.setAttribute("aria-busy", true);
    await work().catch((error) => (problem.textContent = error.message));
    control.removeAttribute("aria-busy");
    showAll();
    control.querySelector(control.dataset.state === "kept" ? ".undo" : ".offer").focus();
  });
}

function untaught() {
  return last.hum !== null && last.id === null;
}

function show(control) {
  const kept = ALLOWED && lessons.some(({ song }) => song === control.dataset.song);
  control.dataset.state = untaught() ? "offer" : kept ? "kept" : "none";
}

function showAll() {
  document.body.classList.toggle("teachable", untaught());
  document.querySelectorAll(".teach").forEach(show);
}
