// Play notes on a soft, flute-like tone.

/** The strength of each harmonic. A phone's speaker cannot play a low note's first alone. */
const HARMONICS = [0, 1, 0.45, 0.2, 0.1, 0.04];
const VOLUME = 0.3;
/** Time constants of a note's rise and fall. */
const ATTACK_S = 0.012;
const RELEASE_S = 0.02;
/** A note starts to fade this long before its end, so that repeated notes stay apart. */
const GAP_S = 0.05;
/** Time to schedule the notes before the first is due. */
const LEAD_S = 0.08;

let context;

/** Call this during a click: Safari lets sound start at no other time. */
export function wakeSynth() {
  context ??= new AudioContext();
  context.resume();
}

/** Play `notes` from `startS`. Returns `now()`, the time on the notes' clock, and `stop()`. */
export function startNotes(notes, startS) {
  const origin = context.currentTime + LEAD_S - startS;
  const periodicWave = new PeriodicWave(context, { imag: HARMONICS });
  const tone = new OscillatorNode(context, { type: "custom", periodicWave });
  const envelope = new GainNode(context, { gain: 0 });
  for (const { onset_s, duration_s, pitch } of notes) {
    const onset = origin + Math.max(onset_s, startS);
    const release = origin + onset_s + Math.max(duration_s - GAP_S, duration_s / 2);
    if (release <= onset) continue;
    tone.frequency.setValueAtTime(440 * 2 ** ((pitch - 69) / 12), onset);
    envelope.gain.setTargetAtTime(VOLUME, onset, ATTACK_S);
    envelope.gain.setTargetAtTime(0, release, RELEASE_S);
  }
  tone.connect(envelope).connect(context.destination);
  tone.start();
  return {
    now: () => context.currentTime - origin,
    stop() {
      envelope.gain.cancelScheduledValues(context.currentTime);
      envelope.gain.setTargetAtTime(0, context.currentTime, RELEASE_S);
      tone.stop(context.currentTime + 10 * RELEASE_S);
    },
  };
}
