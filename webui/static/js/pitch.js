// The pitch of the live curve, by McLeod and Wyvill's normalised square difference. It is only
// drawn: the server tracks the pitch that is searched.

const MIN_HZ = 65;
/** Three periods of the lowest voice. */
export const WINDOW_S = 3 / MIN_HZ;
/** Of full scale. Below this lies a quiet room. */
const MIN_RMS = 0.001;
/** The height, out of 1, below which a peak is breath or noise. */
const MIN_CLARITY = 0.75;
/** The first peak within this share of the highest is the period; later ones are its multiples. */
const NEARLY_HIGHEST = 0.88;

/** Semitones on the MIDI scale, or null where there is no clear pitch. */
export function detectPitch(samples, rate) {
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  const centred = samples.map((sample) => sample - mean);
  if (Math.hypot(...centred) / Math.sqrt(centred.length) < MIN_RMS) return null;

  const maxLag = Math.min(Math.ceil(rate / MIN_HZ), centred.length >> 1);
  const peaks = peaksOf(Array.from({ length: maxLag }, (_, lag) => likeness(centred, lag)));
  const highest = Math.max(0, ...peaks.map(({ height }) => height));
  if (highest < MIN_CLARITY) return null;
  const { lag } = peaks.find(({ height }) => height >= NEARLY_HIGHEST * highest);
  return semitonesOf(rate / lag);
}

export function semitonesOf(hz) {
  return 69 + 12 * Math.log2(hz / 440);
}

/** From -1 to 1: how like itself the sound is, `lag` samples later. */
function likeness(samples, lag) {
  let product = 0;
  let energy = 0;
  for (let index = lag; index < samples.length; index++) {
    product += samples[index] * samples[index - lag];
    energy += samples[index] ** 2 + samples[index - lag] ** 2;
  }
  return (2 * product) / energy;
}

/** The peaks after the first dip below zero, each refined by a parabola. */
function peaksOf(curve) {
  const peaks = [];
  const dip = curve.findIndex((value) => value < 0);
  for (let lag = dip; lag > 0 && lag < curve.length - 1; lag++) {
    const [before, peak, after] = curve.slice(lag - 1, lag + 2);
    if (peak <= before || peak < after) continue;
    const shift = (before - after) / (2 * (before - 2 * peak + after));
    peaks.push({ lag: lag + shift, height: peak - ((before - after) * shift) / 4 });
  }
  return peaks;
}
