// The API's messages in their JSON form (proto/streamdetect/v1 documents each field), and what a view is given.

/**
 * @typedef {object} Alarm
 * @property {string} id
 * @property {string} bed
 * @property {string} kind
 * @property {string} priority
 * @property {boolean} active
 * @property {boolean} latching
 * @property {boolean} sounding
 * @property {string} message
 * @property {string} raiseTime
 * @property {string} admissionId
 * @property {string} seizureAlarmId
 * @property {string} [endTime]
 * @property {{ user: string, time: string }} [acknowledgement]
 * @property {{ user: string, endTime: string }} [audioPause]
 * @property {{ verdict: string, comment: string, user: string, time: string }} [review]
 * @property {Seizure} [seizure]
 */

/**
 * @typedef {object} Seizure
 * @property {string} onsetTime
 * @property {number} onsetSeconds
 * @property {number} endSeconds
 * @property {number} raisedSeconds
 * @property {number} detectedSeconds
 * @property {number} score
 * @property {string[]} channels
 * @property {string} modelSha256
 */

/**
 * @typedef {object} Bed
 * @property {string} name
 * @property {string} state
 * @property {string} problem
 * @property {string[]} channels
 * @property {string[]} electrodes
 * @property {string[]} badElectrodes
 * @property {number} analysedSeconds
 * @property {string} sensitivity
 * @property {string[]} sensitivityChoices
 * @property {boolean} streamInReach
 * @property {string} modelSha256
 * @property {{ name: string, sourceId: string, host: string, rateHz: number }} [stream]
 * @property {{ leftPerMinute: number, rightPerMinute: number, bothPerMinute: number, basisSeconds: number }} [spikeRate]
 * @property {{ id: string, label: string, user: string, time: string }} [admission]
 * @property {{ name: string, sha256: string, user: string, time: string }} [ownModel]
 * @property {{ user: string, startTime: string, endTime?: string }} [standby]
 * @property {{ lastFiveMinutes: number, lastHour: number }} [burden]
 */

/** @typedef {{ bed: string, onsetSeconds: number, score: number, channels: string[], side: string }} Spike */
/** @typedef {{ channels: { name: string, side: string }[], rateHz: number, runs: { startSeconds: number, samples: string }[] }} Signal */
/** @typedef {{ seizures: { startSeconds: number, endSeconds: number }[], spikes: Spike[] }} SignalMarks */
/** @typedef {{ aeegLowerMicrovolts: number[], aeegUpperMicrovolts: number[], spectrogram: string }} SideTrends */

/**
 * @typedef {object} Trends
 * @property {string} startTime
 * @property {number} stepSeconds
 * @property {number[]} seizureScores
 * @property {number} threshold
 * @property {number[]} spikesPerMinute
 * @property {SideTrends} [left]
 * @property {SideTrends} [right]
 */

/**
 * @typedef {object} Clip GetClipResponse.
 * @property {string} startTime
 * @property {number} durationSeconds
 * @property {number} onsetSeconds
 * @property {number} raisedSeconds
 * @property {number} endSeconds
 * @property {boolean} complete
 * @property {boolean} truncated
 * @property {number} [threshold]
 * @property {{ seconds: number, score: number }[]} scores
 * @property {{ name: string, peakScore: number, raisedScore: number }[]} channels
 */

/** @typedef {Record<string, string | number | boolean | string[] | undefined>} Query Empty values are left out. */

/**
 * @typedef {object} Api Paths start with "/v1/". A failure is an ApiError.
 * @property {(path: string, query?: Query) => Promise<any>} get
 * @property {(path: string, body: object) => Promise<any>} post
 * @property {(path: string, fileName: string) => Promise<void>} download
 */

/**
 * Fires "change" about once a second and after each event, and "alarm", whose detail is the Alarm, for every alarm event.
 * `alarms` holds the active ones, and `now` is the daemon's clock in milliseconds.
 * @typedef {EventTarget & { beds: Map<string, Bed>, alarms: Map<string, Alarm>, isLive: boolean, now(): number }} Ward
 */

/** @typedef {"viewer" | "clinician" | "admin"} Role */

/**
 * @typedef {object} Station
 * @property {AbortSignal} signal Aborts when the view is left.
 * @property {Api} api
 * @property {Ward} ward
 * @property {(role: Role) => boolean} may
 * @property {string} user The name to send as `user`. Read it at each call.
 * @property {(alarmId: string) => Promise<void>} acknowledge It reports its own failure.
 * @property {(text: string) => void} notify Shows a failed action.
 */

/** @typedef {(root: HTMLElement, station: Station, parameter: string) => void} Mount */

export {};
