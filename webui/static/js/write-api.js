// The calls that only the Write view makes.

import { request, upload } from "./api.js";

/** `taps` is the text of a taps file, and may be empty. */
export async function transcribe(file, taps, signal) {
  const body = upload(file, { curve: true });
  if (taps) body.append("taps", new File([taps], "taps"));
  return (await request("transcribe", { method: "POST", body, signal })).json();
}

/** The bytes of a score file; `format` is "midi" or "musicxml". */
export async function exportScore(transcription, format) {
  const headers = { "Content-Type": "application/json" };
  const body = JSON.stringify(transcription);
  return (await request(`export/${format}`, { method: "POST", headers, body })).blob();
}
