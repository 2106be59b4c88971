// OpenID Connect: the authorization code flow with PKCE, by the vendored oidc-client-ts.
/** @import { Provider } from "../link/messages.js" */
import { h } from "../lib/dom.js";

/** @typedef {{ access_token: string, refresh_token?: string, expires_in?: number, state?: unknown }} Grant */

/**
 * @typedef {object} UserManager The part that the page uses.
 * @property {(options: { state: string }) => Promise<void>} signinRedirect
 * @property {(address: string) => Promise<Grant>} signinRedirectCallback
 * @property {() => Promise<Grant>} signinSilent
 * @property {() => Promise<Grant | null>} getUser
 * @property {() => Promise<void>} removeUser
 * @property {() => Promise<void>} signoutRedirect
 */

/** @type {Promise<unknown> | undefined} */
let loading;

/**
 * @param {Provider} provider
 * @returns {Promise<UserManager>}
 */
export async function userManager({ authority, clientId, scope }) {
  loading ??= new Promise((onload, fail) => {
    const onerror = (/** @type {Event} */ event) => {
      /** @type {Element} */ (event.target).remove();
      loading = undefined;
      fail(new Error("The daemon does not answer."));
    };
    document.head.append(h("script", { src: "/station/vendor/oidc-client-ts.min.js", onload, onerror }));
  });
  await loading;
  const { oidc } = /** @type {any} */ (globalThis);
  return new oidc.UserManager({
    authority,
    scope,
    client_id: clientId,
    redirect_uri: `${location.origin}/`,
    post_logout_redirect_uri: `${location.origin}/`,
    userStore: new oidc.WebStorageStateStore({ store: localStorage }),
    requestTimeoutInSeconds: 5,
    // Its timers would be throttled, and tabs would race for one refresh token.
    automaticSilentRenew: false,
  });
}
