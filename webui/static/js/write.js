// The second view: hum, perhaps tapping along, and get notes to mend, hear and download.

import { bindPlayButton } from "./player.js";
import { Roll } from "./roll.js";
import { Stage } from "./stage.js";
import { TapPad } from "./tap-pad.js";
import { Tune } from "./tune.js";
import * as api from "./write-api.js";

/** A verse and a chorus. */
const MAX_HUM_S = 60;
/** Safari reads a download's address some time after the click. */
const KEEP_DOWNLOAD_MS = 60_000;

export function setUpWrite(view) {
  const stage = new Stage(view, { maxS: MAX_HUM_S, onBegin, onSound });
  const pad = new TapPad(view.querySelector(".pad"));
  const sheet = view.querySelector(".sheet");
  const roll = new Roll(sheet);
  let tune;

  function onBegin(recording) {
    sheet.hidden = true;
    pad.begin(recording);
  }

  async function onSound(file, signal) {
    const transcription = await api.transcribe(file, pad.toText(), signal);
    tune = new Tune(transcription);
    stage.draw(transcription.curve.pitch);
    roll.show(tune);
    sheet.querySelector(".about").textContent =
      `“do” is ${tune.key} · ${Math.round(tune.tempoBpm)} beats a minute`;
    sheet.hidden = false;
    sheet.querySelector("h2").focus({ preventScroll: true });
    sheet.scrollIntoView({ block: "nearest" });
    return `Wrote down ${tune.notes.length} ${tune.notes.length === 1 ? "note" : "notes"}.`;
  }

  const complain = (text) => stage.complain(text);
  bindPlayButton(sheet.querySelector(".play"), (signal) => roll.play(signal), complain);
  for (const button of sheet.querySelectorAll("[data-format]")) {
    button.addEventListener("click", () => {
      api.exportScore(tune, button.dataset.format).then(
        (score) => download(score, button.dataset.name),
        (error) => complain(error.message),
      );
    });
  }
}

function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}
