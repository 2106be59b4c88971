/** @import { LiveWard } from "../link/ward.js" */
import { reason } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { plain } from "../lib/words.js";
import { labelled, openDialog } from "../shell/dialog.js";
import { signInWithProvider, signInWithToken } from "./session.js";

/**
 * The view of a station that nobody has signed in to.
 * @param {HTMLElement} root
 * @param {LiveWard} ward
 */
export function mountSignIn(root, ward) {
  const { fields, run } = signInFields(ward);
  const failure = h("p", { class: "failure", role: "alert" });
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    run().catch((error) => failure.replaceChildren(plain(reason(error))));
  };
  root.append(
    h(
      "form",
      { class: "panel card", onsubmit },
      h("h1", "Sign in"),
      h("p", { class: "dim" }, "This station shows and sounds no alarms until someone signs in."),
      fields,
      failure,
      h("button", { class: ward.link?.caller?.oidc ? "button" : "button primary" }, "Use token"),
    ),
  );
}

/**
 * The same over a station whose sign-in has ended.
 * @param {LiveWard} ward
 */
export function openSignIn(ward) {
  const { fields, run } = signInFields(ward);
  openDialog("Sign in", fields, { label: "Use token", run });
}

/** @param {LiveWard} ward */
function signInFields(ward) {
  const provider = ward.link?.caller?.oidc;
  const token = h("input", { type: "password", autocomplete: "off", required: true });
  const failure = h("p", { class: "failure", role: "alert" });
  const onclick = () =>
    provider &&
    signInWithProvider(provider).catch((error) =>
      failure.replaceChildren(plain(`The provider does not answer. ${reason(error)}`)),
    );
  const fields = [
    provider &&
      h("button", { class: "button primary", type: "button", onclick }, "Sign in with the hospital's account"),
    failure,
    labelled(provider ? "Or paste a token" : "Paste a token", token),
    h("p", { class: "dim" }, "An administrator makes one with ", h("code", "streamdetect token create"), "."),
  ];
  return { fields, run: () => signInWithToken(token.value, ward) };
}
