// Ask for the microphone, and explain why it cannot be had.

import { t } from "./strings.js";

// All three are made for speech: they take a held note for noise and fade it out. No sample rate
// is asked for, since Firefox cannot join a microphone to audio at another rate.
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

const REASONS = {
  NotAllowedError: t("microphone.blocked"),
  NotFoundError: t("microphone.missing"),
  NotReadableError: t("microphone.busy"),
};

/** The microphone's stream; else an error whose message says what to do. */
export async function openMicrophone() {
  if (!window.isSecureContext) throw new Error(t("microphone.insecure"));
  if (!navigator.mediaDevices || !window.AudioWorkletNode) {
    throw new Error(t("microphone.unsupported"));
  }
  try {
    return await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
  } catch (error) {
    throw new Error(REASONS[error.name] ?? t("microphone.unsupported"), { cause: error });
  }
}
