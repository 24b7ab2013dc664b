// The HTTP API, as schemas/openapi.yaml describes it. A failure's message is fit to show.

import { t } from "./strings.js";

const BASE = "api/v1";
const MB = 1e6;
const MAX_UPLOAD_BYTES = Number(document.body.dataset.maxUploadBytes);
const FAILURES = { 401: "errors.unpaired", 422: "errors.no_tune", 503: "errors.unavailable" };

export async function search(file, top, signal) {
  const body = upload(file, { top, overlay: true });
  return (await request("search", { method: "POST", body, signal })).json();
}

export const songs = (parameters, signal) => get(`songs?${new URLSearchParams(parameters)}`, signal);
export const song = (id, signal) => get(`songs/${id}`, signal);
export const melody = (id, number, signal) => get(`songs/${id}/melody?melody=${number}`, signal);
export const lyrics = (id, signal) => get(`songs/${id}/lyrics`, signal);
export const versions = (id, signal) => get(`songs/${id}/versions`, signal);
export const health = () => get("../../healthz");

export const coverUrl = (id) => `${BASE}/songs/${id}/cover`;
export const audioUrl = (id, convert) => `${BASE}/songs/${id}/audio?convert=${convert}`;
export const melodyAudioUrl = (id, number) => `${BASE}/songs/${id}/melody/audio?melody=${number}`;

export async function teach(songId, file) {
  return (await request(`songs/${songId}/hums`, { method: "POST", body: upload(file, {}) })).json();
}

export function unteach(humId) {
  return request(`hums/${encodeURIComponent(humId)}`, { method: "DELETE" });
}

async function get(path, signal) {
  return (await request(path, { signal })).json();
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

/** Like `fetch`, for a path of the API; a refusal is thrown, with its `status`. */
export async function request(path, options) {
  const response = await fetch(`${BASE}/${path}`, options).catch((error) => {
    if (options.signal?.aborted) throw error;
    throw new Error(t("errors.unreachable"));
  });
  if (response.ok) return response;
  // A proxy in between may answer with something other than JSON.
  const { error, query } = await response.json().catch(() => ({}));
  const { status } = response;
  const message = error
    ? t(FAILURES[status] ?? "errors.refused", { cause: sentence(error, query) })
    : t("errors.status", { status });
  throw Object.assign(new Error(message), { status });
}

/** An error as a sentence, without the name of the upload, which means nothing for a hum. */
function sentence(error, query) {
  const cause = query && error.startsWith(`${query}: `) ? error.slice(query.length + 2) : error;
  return `${cause[0].toUpperCase()}${cause.slice(1)}.`;
}
