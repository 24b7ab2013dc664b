// Write mono samples as a 16-bit WAV file.

const HEADER_BYTES = 44;
const FULL_SCALE = 0x7fff;

/** The loudest sample becomes full scale: with automatic gain off, a hum can be very quiet. */
export function encodeWav(samples, rate) {
  const dataBytes = samples.length * 2;
  const view = new DataView(new ArrayBuffer(HEADER_BYTES + dataBytes));
  const text = (at, word) => new TextEncoder().encodeInto(word, new Uint8Array(view.buffer, at));

  text(0, "RIFF");
  view.setUint32(4, HEADER_BYTES - 8 + dataBytes, true);
  text(8, "WAVEfmt ");
  view.setUint32(16, 16, true); // bytes of format
  view.setUint16(20, 1, true); // PCM
  view.setUint16(22, 1, true); // channels
  view.setUint32(24, rate, true);
  view.setUint32(28, rate * 2, true); // bytes a second
  view.setUint16(32, 2, true); // bytes a sample
  view.setUint16(34, 16, true); // bits a sample
  text(36, "data");
  view.setUint32(40, dataBytes, true);

  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0) || 1;
  samples.forEach((sample, index) => {
    view.setInt16(HEADER_BYTES + index * 2, Math.round((sample / peak) * FULL_SCALE), true);
  });
  return view.buffer;
}
