// Ask for the microphone, and explain why it cannot be had.

// All three are made for speech: they take a held note for noise and fade it out. No sample rate
// is asked for, since Firefox cannot join a microphone to audio at another rate.
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

const INSECURE =
  "Browsers offer the microphone only on localhost or over HTTPS, and this page came over plain " +
  "HTTP. You can still choose a recording.";
const UNSUPPORTED = "This browser cannot record here. You can still choose a recording.";
const REASONS = {
  NotAllowedError:
    "The microphone is blocked for this page. Allow it in the site settings beside the address " +
    "and try again, or choose a recording.",
  NotFoundError: "No microphone was found. Plug one in and try again, or choose a recording.",
  NotReadableError:
    "The microphone would not start. Close any other app that is using it and try again.",
};

/** The microphone's stream; else an error whose message says what to do. */
export async function openMicrophone() {
  if (!window.isSecureContext) throw new Error(INSECURE);
  if (!navigator.mediaDevices || !window.AudioWorkletNode) throw new Error(UNSUPPORTED);
  try {
    return await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
  } catch (error) {
    throw new Error(REASONS[error.name] ?? UNSUPPORTED, { cause: error });
  }
}
