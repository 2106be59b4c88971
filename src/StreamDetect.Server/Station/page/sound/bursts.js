// Alarm sounds after IEC 60601-1-8. Ranks run from 1, low, to 3, high.

const PITCH_HZ = 523;
const HARMONIC_GAINS = [1, 0.7, 0.5, 0.35, 0.25];
const PEAK = 0.8;
const RAMP_SECONDS = 0.025;
const THREE_AND_TWO = [0, 0.23, 0.46, 0.92, 1.15];

/** @type {Record<number, { onsets: number[], pulseSeconds: number, repeatSeconds: number }>} */
export const BURSTS = {
  1: { onsets: [0], pulseSeconds: 0.25, repeatSeconds: 30 },
  2: { onsets: [0, 0.38, 0.76], pulseSeconds: 0.2, repeatSeconds: 25 },
  3: {
    onsets: [...THREE_AND_TWO, ...THREE_AND_TWO.map((onset) => onset + 1.9)],
    pulseSeconds: 0.15,
    repeatSeconds: 10,
  },
};

/** @param {number} rank */
export function burstSeconds(rank) {
  return Math.max(...BURSTS[rank].onsets) + BURSTS[rank].pulseSeconds;
}

/**
 * One burst and the silence up to the next, so that it can loop.
 * @param {number} rank
 */
export function renderBurst(rank) {
  const sampleRate = 22_050;
  const { onsets, pulseSeconds, repeatSeconds } = BURSTS[rank];
  const scale = PEAK / HARMONIC_GAINS.reduce((sum, gain) => sum + gain);
  const pulse = Float32Array.from({ length: pulseSeconds * sampleRate }, (_, sample) => {
    const seconds = sample / sampleRate;
    const envelope = Math.min(1, seconds / RAMP_SECONDS, (pulseSeconds - seconds) / RAMP_SECONDS);
    const phase = 2 * Math.PI * PITCH_HZ * seconds;
    return (
      scale * envelope * HARMONIC_GAINS.reduce((sum, gain, index) => sum + gain * Math.sin((index + 1) * phase), 0)
    );
  });
  const buffer = new AudioBuffer({ length: repeatSeconds * sampleRate, sampleRate });
  for (const onset of onsets) buffer.copyToChannel(pulse, 0, Math.round(onset * sampleRate));
  return buffer;
}
