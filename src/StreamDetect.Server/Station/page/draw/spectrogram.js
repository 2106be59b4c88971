import { clamp } from "./scales.js";

export const SPECTRUM_BINS = 40;
export const SPECTRUM_TOP_HZ = 20;
export const SPECTRUM_DECIBELS = { lowest: -10, highest: 25 };

// Viridis (CC0), whose lightness rises evenly, also for the colour-blind and on paper.
const VIRIDIS = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];

export const SPECTRUM_GRADIENT = `linear-gradient(to right, ${VIRIDIS.map((stop) => `#${stop.toString(16)}`).join()})`;

const COLOUR_OF_BYTE = Array.from({ length: 256 }, (_, byte) => {
  const { lowest, highest } = SPECTRUM_DECIBELS;
  const place = clamp((byte / 4 - 20 - lowest) / (highest - lowest), 0, 1) * (VIRIDIS.length - 1);
  const [below, above, share] = [VIRIDIS[Math.floor(place)], VIRIDIS[Math.ceil(place)], place % 1];
  const colour = [16, 8, 0].map((shift) => ((below >> shift) & 255) * (1 - share) + ((above >> shift) & 255) * share);
  return [...colour, byte === 0 ? 0 : 255];
});

/**
 * Time across, frequency up. Where steps share a column the strongest shows, so that no brief seizure drops out.
 * @param {Uint8Array} bytes
 * @param {number} mostColumns
 */
export function spectrogramImage(bytes, mostColumns) {
  const steps = Math.floor(bytes.length / SPECTRUM_BINS);
  const columns = clamp(Math.floor(mostColumns), 1, steps);
  const strongest = new Uint8Array(columns * SPECTRUM_BINS);
  for (let step = 0; step < steps; step++) {
    for (let bin = 0; bin < SPECTRUM_BINS; bin++) {
      const pixel = (SPECTRUM_BINS - 1 - bin) * columns + Math.floor((step * columns) / steps);
      strongest[pixel] = Math.max(strongest[pixel], bytes[step * SPECTRUM_BINS + bin]);
    }
  }
  const pixels = new ImageData(columns, SPECTRUM_BINS);
  for (const [pixel, byte] of strongest.entries()) {
    pixels.data.set(COLOUR_OF_BYTE[byte], pixel * 4);
  }
  const image = new OffscreenCanvas(columns, SPECTRUM_BINS);
  image.getContext("2d")?.putImageData(pixels, 0, 0);
  return image;
}

/**
 * @param {Uint8Array} bytes
 * @param {number} step
 * @returns {number | undefined}
 */
export function strongestHertz(bytes, step) {
  const bins = bytes.subarray(step * SPECTRUM_BINS, (step + 1) * SPECTRUM_BINS);
  const strongest = Math.max(0, ...bins);
  return strongest > 0 ? ((bins.indexOf(strongest) + 1) * SPECTRUM_TOP_HZ) / SPECTRUM_BINS : undefined;
}
