// Pitch curves as SVG paths, in a box from 0 to 100 both ways that the style sheets stretch.

/** Semitones. A tune that moves less is not blown up to fill the box. */
const MIN_SPAN = 10;
/** Semitones left free above and below. */
const MARGIN = 1.5;
/** The share of the highest and of the lowest pitches that may be slips, and fall outside. */
const OUTLIERS = 0.03;
/** Semitones between neighbouring points. A voice does not glide further: the line breaks. */
const MAX_GLIDE = 5;

/** The pitches at the bottom and the top of a box that shows `pitches` well. */
export function rangeOf(pitches) {
  const sorted = pitches.filter((pitch) => pitch !== null).sort((a, b) => a - b);
  const skipped = Math.floor(sorted.length * OUTLIERS);
  const [low = 0, high = 0] = [sorted.at(skipped), sorted.at(-1 - skipped)];
  const half = Math.max(high - low, MIN_SPAN) / 2 + MARGIN;
  return { low: (low + high) / 2 - half, high: (low + high) / 2 + half };
}

/**
 * The path through `pitches`, where `across(index)` runs from 0 to 1 over the box. It breaks at
 * rests and at steps over `maxStep` semitones; a point with no neighbour is not drawn.
 */
export function pathOf(pitches, across, { low, high }, maxStep = MAX_GLIDE) {
  const steps = pitches.map((pitch, index) => {
    if (pitch === null) return "";
    const previous = pitches[index - 1] ?? Infinity;
    const command = Math.abs(pitch - previous) > maxStep ? "M" : "L";
    const [x, y] = [across(index), (high - pitch) / (high - low)];
    return `${command}${(100 * x).toFixed(2)} ${(100 * y).toFixed(2)}`;
  });
  return steps.join("");
}
