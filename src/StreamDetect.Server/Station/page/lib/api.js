/** @import { Api, Query } from "./types.js" */
import { save } from "./dom.js";

const CALL_TIMEOUT_MS = 10_000;
const DOWNLOAD_TIMEOUT_MS = 120_000;

/** A failed call, in the daemon's words. */
export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status HTTP's, or 0 without an answer.
   * @param {number} [code] gRPC's.
   */
  constructor(message, status, code) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/**
 * @param {string} path
 * @param {string} token Empty for none.
 * @param {RequestInit & { query?: Query }} options
 * @returns {Promise<Response>} A successful one.
 */
export async function request(path, token, { query = {}, ...options }) {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => (value === undefined || value === "" ? [] : [[name, String(value)]])),
  );
  const headers = new Headers(options.body ? { "Content-Type": "application/json" } : {});
  if (token) headers.set("Authorization", `Bearer ${token}`);

  // Without no-store, the browser's cache makes calls to one address wait for each other.
  const address = pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
  const response = await fetch(address, { ...options, headers, cache: "no-store" }).catch(noAnswer);
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({}));
  throw new ApiError(refusal.message || `The daemon answered ${response.status}.`, response.status, refusal.code);
}

/**
 * @param {() => string} token
 * @returns {Api}
 */
export function createApi(token) {
  /** @type {(path: string, options: RequestInit & { query?: Query }) => Promise<any>} */
  const call = async (path, options) =>
    (await request(path, token(), { ...options, signal: AbortSignal.timeout(CALL_TIMEOUT_MS) })).json().catch(noAnswer);
  return {
    get: (path, query) => call(path, { query }),
    post: (path, body) => call(path, { method: "POST", body: JSON.stringify(body) }),
    async download(path, fileName) {
      const response = await request(path, token(), { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
      save(await response.blob().catch(noAnswer), fileName);
    },
  };
}

/**
 * What to tell the user about anything thrown.
 * @param {unknown} error
 */
export function reason(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @returns {never} */
function noAnswer() {
  throw new ApiError("The daemon does not answer.", 0);
}
