// What `detect --report` puts in its page. Seconds are the recording's, gaps included, unless they are in a clip or an excerpt.

/** @import { Clip, Signal, Trends } from "../lib/types.js" */

/**
 * @typedef {object} Report
 * @property {string} name
 * @property {string} version
 * @property {string} format
 * @property {string | null} start The recording's own clock, without a zone.
 * @property {number} seconds
 * @property {number} recordedSeconds Without the gaps.
 * @property {number} channels
 * @property {number} rateHz
 * @property {ReportModel[]} models
 * @property {string[]} warnings
 * @property {Trends} trends Without a start time or a threshold.
 * @property {ReportSeizure[]} seizures
 * @property {{ sides: Record<string, number>, channels: { name: string, count: number }[] } | null} spikes Null unless searched for.
 */

/**
 * @typedef {object} ReportModel
 * @property {string} name
 * @property {"seizure" | "spike"} task
 * @property {string} sha256
 * @property {string | null} sensitivity
 * @property {number} threshold
 * @property {number} channels
 * @property {number} analysedSeconds
 * @property {string[]} limits
 */

/**
 * @typedef {object} ReportSeizure
 * @property {number} fromSeconds Where its clip starts.
 * @property {number} score
 * @property {string[]} channels
 * @property {number} model The index of the model that gave the score.
 * @property {Omit<Clip, "startTime" | "complete" | "truncated">} clip
 * @property {{ fromSeconds: number, untilSeconds: number, eeg: PackedEeg } | null} excerpt The part of the clip whose EEG is here.
 */

/**
 * @typedef {object} PackedEeg
 * @property {number} rateHz
 * @property {number} stepMicrovolts
 * @property {Signal["channels"]} channels
 * @property {{ startSeconds: number, packed: string }[]} runs In the recording's seconds.
 */

export {};
