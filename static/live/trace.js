// The lead so far. A frame goes to its own place, so order and repeats do not matter.

import { median } from "./series.js";

const HEADER_BYTES = 28;
const KNOT_S = 0.25;
const BASELINE_S = 1.5;

export class Trace {
  #samples = new Float32Array();
  #baselines = new Map();
  length = 0;

  constructor({ column, rate_hz, calibrated }) {
    Object.assign(this, { column, rateHz: rate_hz, calibrated });
  }

  /** Take a frame in the layout of docs/protocol.md. */
  put(buffer) {
    const frame = new DataView(buffer);
    const [channels, rows, first] = [frame.getUint8(1), frame.getUint16(2, true), frame.getUint32(24, true)];
    if (first + rows > this.#samples.length) {
      const grown = new Float32Array(2 * (first + rows)).fill(NaN);
      grown.set(this.#samples);
      this.#samples = grown;
    }
    for (let row = 0; row < rows; row++) {
      this.#samples[first + row] = frame.getFloat32(HEADER_BYTES + 4 * (row * channels + this.column), true);
    }
    if (first < this.length) this.#baselines.clear();
    this.length = Math.max(this.length, first + rows);
  }

  /** Return the samples of the seconds before `end`, as they were sent. */
  recent(seconds, end = this.length) {
    return this.#samples.subarray(Math.max(0, end - Math.round(seconds * this.rateHz)), end);
  }

  /** Return the same without drift. A running median, unlike a high-pass filter, bends no wave. */
  level(seconds, end = this.length) {
    const samples = this.recent(seconds, end);
    return samples.map((value, index) => {
      const place = (end - samples.length + index) / (KNOT_S * this.rateHz);
      const knot = Math.floor(place);
      return value - (knot + 1 - place) * this.#baseline(knot) - (place - knot) * this.#baseline(knot + 1);
    });
  }

  #baseline(knot) {
    const end = Math.min(this.length, Math.round((knot * KNOT_S + BASELINE_S / 2) * this.rateHz));
    if (this.#baselines.get(knot)?.end !== end) {
      this.#baselines.set(knot, { end, value: median(this.recent(BASELINE_S, end)) });
    }
    return this.#baselines.get(knot).value;
  }
}
