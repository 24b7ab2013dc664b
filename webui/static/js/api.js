// The HTTP API, as schemas/openapi.yaml describes it. A failure's message is fit to show.

import { t } from "./strings.js";

const BASE = "api/v1";
const MB = 1e6;
const MAX_UPLOAD_BYTES = Number(document.body.dataset.maxUploadBytes);
const FAILURES = { 422: "errors.no_tune", 503: "errors.unavailable" };

export async function search(file, top, signal) {
  const body = upload(file, { top, overlay: true });
  return (await request("search", { method: "POST", body, signal })).json();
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

/** A form with a hum and `fields`. */
export function upload(file, fields) {
  if (file.size > MAX_UPLOAD_BYTES) {
    throw new Error(t("errors.too_large", { mb: MAX_UPLOAD_BYTES / MB }));
  }
  const form = new FormData();
  form.append("audio", file);
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  return form;
}

/** Like `fetch`, for a path of the API; it throws unless the server agrees. */
export async function request(path, options) {
  const response = await fetch(`${BASE}/${path}`, options).catch((error) => {
    if (options.signal?.aborted) throw error;
    throw new Error(t("errors.unreachable"));
  });
  if (response.ok) return response;
  // A proxy in between may answer with something other than JSON.
  const { error, query } = await response.json().catch(() => ({}));
  if (!error) throw new Error(t("errors.status", { status: response.status }));
  throw new Error(t(FAILURES[response.status] ?? "errors.refused", { cause: sentence(error, query) }));
}

/** An error as a sentence, without the name of the upload, which means nothing for a hum. */
function sentence(error, query) {
  const cause = query && error.startsWith(`${query}: `) ? error.slice(query.length + 2) : error;
  return `${cause[0].toUpperCase()}${cause.slice(1)}.`;
}
