// The second view: hum, perhaps tapping along, and get notes to mend, hear and download.

import { Editor } from "./editor.js";
import { bindPlayButton } from "./player.js";
import { CAN_ENGRAVE } from "./staff.js";
import { Stage } from "./stage.js";
import { t } from "./strings.js";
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
  const complain = (text) => stage.complain(text);
  const editor = new Editor(sheet, complain);

  function onBegin(recording) {
    sheet.hidden = true;
    pad.begin(recording);
  }

  async function onSound(file, signal) {
    const taps = pad.toText();
    const written = await api.transcribe(file, taps, { curve: true, offer: true }, signal);
    const reread = (metre) => api.transcribe(file, taps, { metre });
    stage.draw(written.curve.pitch);
    sheet.hidden = false;
    editor.show(new Tune(written), { offer: written.offer, reread });
    sheet.querySelector("h2").focus({ preventScroll: true });
    sheet.scrollIntoView({ block: "nearest" });
    return t("write.wrote", { count: written.notes.length });
  }

  bindPlayButton(sheet.querySelector(".play"), (signal) => editor.play(signal), complain);
  sheet.querySelector(".print").addEventListener("click", () => editor.print());
  for (const button of sheet.querySelectorAll(".engraved")) button.hidden = !CAN_ENGRAVE;
  for (const button of sheet.querySelectorAll("[data-format]")) {
    button.addEventListener("click", () => {
      const name = `${editor.tune.title.trim() || "hum"}.${button.dataset.suffix}`;
      api.exportScore(editor.tune, button.dataset.format).then(
        (score) => download(score, name),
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
