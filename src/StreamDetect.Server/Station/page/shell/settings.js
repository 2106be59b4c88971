/** @import { LiveWard } from "../link/ward.js" */
import { h } from "../lib/dom.js";
import { plain } from "../lib/words.js";
import { signOut } from "../sign-in/session.js";
import { choice, labelled, openDialog } from "./dialog.js";
import { recall, remember } from "./memory.js";
import { chooseTheme } from "./theme.js";

const THEMES = [
  ["", "As the system"],
  ["dark", "Dark"],
  ["light", "Light"],
];

/** @param {LiveWard} ward */
export function openSettings(ward) {
  const caller = ward.link?.caller;
  const theme = choice(THEMES, recall("theme"));
  const name = h("input", { value: recall("name"), maxlength: 100, placeholder: plain(caller?.name ?? "") });
  const identity = caller?.signInRequired
    ? recall("token") &&
      h(
        "p",
        { class: "toolbar spread" },
        caller.name ? `Signed in as ${plain(caller.name)} (${caller.role ?? "no role"})` : "Sign-in has ended",
        h("button", { class: "button", type: "button", onclick: confirmSignOut }, "Sign out"),
      )
    : labelled("Your name, recorded with what you do", name);
  const dialog = openDialog("This station", [identity, labelled("Theme", theme)], {
    label: "Save",
    run() {
      // The daemon would refuse it, and only when an alarm is waiting.
      const visible = name.value.replace(/[\p{Cc}\p{Cf}\p{Mn}]/gu, "").trim();
      if (visible.toLowerCase() === "streamdetect") throw new Error("That name is the daemon's own. Choose another.");
      remember("name", visible && name.value.trim());
      chooseTheme(theme.value);
    },
  });

  function confirmSignOut() {
    dialog.close();
    const warning = h("p", "No tab of this browser will show or sound alarms until someone signs in.");
    openDialog("Sign out?", [warning], { label: "Sign out", run: () => signOut(ward) });
  }
}
