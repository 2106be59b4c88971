// The token that all of this browser's tabs use.
/** @import { Caller, Provider } from "../link/messages.js" */
/** @import { LiveWard } from "../link/ward.js" */
/** @import { Grant, UserManager } from "./provider.js" */
import { createApi, reason } from "../lib/api.js";
import { recall, remember } from "../shell/memory.js";
import { notify } from "../shell/toasts.js";
import { userManager } from "./provider.js";

const RENEW_AT_SHARE_OF_LIFE = 0.5;
const RETRY_RENEWAL_MS = 10_000;

/** @type {{ token: string, manager: UserManager } | undefined} This tab's latest renewal. */
let renewed;

/**
 * Finishes a sign-in that the provider has sent back, or renews one that ran out while the page was closed.
 * It never fails, since the station must start whatever happens.
 */
export async function resumeSession() {
  const address = location.href;
  const isReturning = new URLSearchParams(location.search).has("state");
  if (!isReturning && !isRenewalDue()) return;
  history.replaceState(null, "", `/${location.hash}`);
  try {
    const { oidc } = await describe("");
    if (!oidc) return;
    if (!isReturning) return await renew(oidc);
    const grant = await (await userManager(oidc)).signinRedirectCallback(address);
    await requireRole(grant.access_token);
    keep(grant);
    history.replaceState(null, "", `/${grant.state}`);
  } catch (error) {
    notify(`Sign-in failed. ${reason(error)}`);
  }
}

/** @param {LiveWard} ward */
export function keepRenewing(ward) {
  ward.addEventListener("change", () => {
    const provider = ward.link?.caller?.oidc;
    if (provider && isRenewalDue())
      renew(provider).catch((error) => notify(`Sign-in could not be renewed. ${reason(error)}`));
  });

  // Another tab's changes to storage arrive late, so a renewal here can write over its sign-out.
  addEventListener("storage", ({ key, newValue }) => {
    if (key?.endsWith(".token") && !newValue && renewed?.token === recall("token")) forget(renewed.manager);
  });
}

/**
 * @param {string} pasted
 * @param {LiveWard} ward
 */
export async function signInWithToken(pasted, ward) {
  const token = pasted.trim();
  if (!/^[!-~]+$/.test(token)) throw new Error("That is not a token. Paste it whole, with nothing else.");
  await requireRole(token);
  keep({ access_token: token });
  ward.report();
}

/** @param {Provider} provider */
export async function signInWithProvider(provider) {
  await (await userManager(provider)).signinRedirect({ state: location.hash });
}

/** @param {LiveWard} ward */
export async function signOut(ward) {
  keep({ access_token: "" });
  ward.report();
  const provider = ward.link?.caller?.oidc;
  const manager = provider && (await userManager(provider));
  // Otherwise the provider would let the next person straight in. Not every provider can end its session.
  if (await manager?.getUser()) manager?.signoutRedirect().catch(() => manager.removeUser());
}

function isRenewalDue() {
  return recall("token") !== "" && recall("renew-at") !== "" && Date.now() >= Number(recall("renew-at"));
}

/** @param {Provider} provider */
function renew(provider) {
  // A refresh token may be good for one use only, so one tab at a time.
  return navigator.locks.request("renewal", { ifAvailable: true }, async (lock) => {
    if (!lock || !isRenewalDue()) return;
    const token = recall("token");
    remember("renew-at", String(Date.now() + RETRY_RENEWAL_MS));
    const manager = await userManager(provider);
    const grant = await manager.signinSilent();
    renewed = { token: grant.access_token, manager };
    if (recall("token") === token) keep(grant);
    else if (!recall("token")) await forget(manager);
  });
}

/** @param {UserManager} manager */
function forget(manager) {
  keep({ access_token: "" });
  return manager.removeUser();
}

/** @param {Grant} grant */
function keep({ access_token, refresh_token, expires_in = 300 }) {
  remember("token", access_token);
  remember(
    "renew-at",
    refresh_token ? String(Date.now() + Math.max(1, expires_in * RENEW_AT_SHARE_OF_LIFE) * 1000) : "",
  );
}

/** @param {string} token */
async function requireRole(token) {
  const { name, role } = await describe(token);
  if (!role) throw new Error(`${name} has no role on this ward.`);
}

/**
 * @param {string} token
 * @returns {Promise<Caller>}
 */
function describe(token) {
  return createApi(() => token).get("/v1/caller");
}
