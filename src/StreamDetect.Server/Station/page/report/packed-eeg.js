/** @import { Signal } from "../lib/types.js" */
/** @import { PackedEeg } from "./types.js" */
import { decodeBytes } from "../draw/bytes.js";

const NO_NUMBER = -32768;

/**
 * Gives stretches of a packed signal as the API would. PackedEeg.cs describes the packing.
 * @param {PackedEeg} eeg
 * @param {number} origin The second of the recording that is the reader's 0.
 * @returns {(startSeconds: number, durationSeconds: number) => Promise<Signal>}
 */
export function packedReader({ channels, rateHz, stepMicrovolts, runs }, origin) {
  const width = channels.length;
  const unpacking = Promise.all(runs.map((run) => unpack(run.packed, width)));
  return async (startSeconds, durationSeconds) => ({
    channels,
    rateHz,
    runs: (await unpacking).flatMap((steps, at) => {
      const runStart = runs[at].startSeconds - origin;
      const frameAt = (/** @type {number} */ seconds) => Math.max(0, Math.round((seconds - runStart) * rateHz));
      const part = steps.subarray(frameAt(startSeconds) * width, frameAt(startSeconds + durationSeconds) * width);
      const microvolts = new Float32Array(part).map((value) => (value === NO_NUMBER ? NaN : value * stepMicrovolts));
      return part.length > 0
        ? [
            {
              startSeconds: runStart + frameAt(startSeconds) / rateHz,
              samples: encodeBytes(new Uint8Array(microvolts.buffer)),
            },
          ]
        : [];
    }),
  });
}

/**
 * @param {string} packed
 * @param {number} width
 */
async function unpack(packed, width) {
  const stream = new Blob([decodeBytes(packed)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const steps = new Int16Array(planes.length / 2);
  for (let at = 0; at < steps.length; at++) {
    const zigzag = planes[at] | (planes[steps.length + at] << 8);
    steps[at] = ((zigzag >> 1) ^ -(zigzag & 1)) + (at < width ? 0 : steps[at - width]);
  }
  return steps;
}

/** @param {Uint8Array} bytes */
function encodeBytes(bytes) {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return btoa(text);
}
