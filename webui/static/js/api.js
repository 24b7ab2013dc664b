// The HTTP API, as schemas/openapi.yaml describes it. A failure's message is fit to show.

const BASE = "api/v1";
const MB = 1e6;
const MAX_UPLOAD_BYTES = Number(document.body.dataset.maxUploadBytes);

export async function search(file, top, signal) {
  const body = upload(file, { top, overlay: true });
  return (await request("search", { method: "POST", body, signal })).json();
}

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

export async function songs(parameters, signal) {
  return (await request(`songs?${new URLSearchParams(parameters)}`, { signal })).json();
}

export async function melody(songId, parameters, signal) {
  const path = `${songPath(songId)}/melody?${new URLSearchParams(parameters)}`;
  return (await request(path, { signal })).json();
}

export function audioUrl(songId) {
  return `${BASE}/${songPath(songId)}/audio`;
}

function songPath(songId) {
  return `songs/${encodeURIComponent(songId)}`;
}

function upload(file, fields) {
  if (file.size > MAX_UPLOAD_BYTES) {
    throw new Error(`That file is larger than the limit of ${MAX_UPLOAD_BYTES / MB} MB.`);
  }
  const form = new FormData();
  form.append("audio", file);
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  return form;
}

async function request(path, options) {
  const response = await fetch(`${BASE}/${path}`, options).catch((error) => {
    if (options.signal?.aborted) throw error;
    throw new Error("The server cannot be reached. Check that it is running, then try again.");
  });
  if (response.ok) return response;
  // A proxy in between may answer with something other than JSON.
  const { error, query } = await response.json().catch(() => ({}));
  throw new Error(error ? sentence(error, query) : `The server answered ${response.status}.`);
}

/** An error as a sentence, without the name of the upload, which means nothing for a hum. */
function sentence(error, query) {
  const cause = query && error.startsWith(`${query}: `) ? error.slice(query.length + 2) : error;
  return `${cause[0].toUpperCase()}${cause.slice(1)}.`;
}
