// Runs on the audio thread: averages every `factor` samples into one, and posts them in blocks.

/** Stands in for an input that has gone quiet, so that the samples keep to the clock. */
const SILENCE = new Float32Array(128);

class Capture extends AudioWorkletProcessor {
  constructor({ processorOptions: { factor, blockSize } }) {
    super();
    this.factor = factor;
    this.block = new Float32Array(blockSize);
    this.taken = 0;
  }

  process([[samples = SILENCE]]) {
    this.startTime ??= currentTime;
    for (const sample of samples) {
      this.block[Math.floor(this.taken / this.factor)] += sample / this.factor;
      if (++this.taken === this.block.length * this.factor) this.flush();
    }
    return true;
  }

  flush() {
    this.port.postMessage({ block: this.block, startTime: this.startTime });
    this.block.fill(0);
    this.taken = 0;
  }
}

registerProcessor("capture", Capture);
