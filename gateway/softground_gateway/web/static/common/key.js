// The API key: asked for when the server wants one, and kept for this tab only.

import { button, h, hint } from "./dom.js";
import { say } from "./words.js";

const NAME = "softground-key";
let key = "";
let asking = null;
try {
  key = sessionStorage.getItem(NAME) ?? "";
} catch {
  // The browser blocks storage, so the key is asked for again after a reload.
}

export function hasKey() {
  return key !== "";
}

export function authorization() {
  return key ? `Bearer ${key}` : "";
}

function keep(given) {
  key = given;
  try {
    sessionStorage.setItem(NAME, key);
  } catch {
    // As above.
  }
  dispatchEvent(new Event("headerchange"));
}

/** Resolves to whether a key was given. Calls that are refused together share one dialog. */
export function askForKey(refused = false) {
  asking ??= new Promise((resolve) => {
    const dialog = keyDialog(refused);
    dialog.addEventListener("close", () => {
      dialog.remove();
      asking = null;
      resolve(dialog.returnValue === "given");
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}

function keyDialog(refused) {
  const input = h("input", {
    id: "api-key",
    type: "password",
    autocomplete: "off",
    required: true,
    pattern: "[ -~]+",
    title: say("ASCII characters only"),
  });
  const onsubmit = (event) => {
    event.preventDefault();
    keep(input.value.trim());
    dialog.close("given");
  };
  const forget = () => {
    keep("");
    location.reload();
  };
  const form = h(
    "form",
    { onsubmit },
    h("h2", { id: "key-title" }, say("This server needs an API key")),
    hint(say("It is kept in this tab until you close it.")),
    h("label", { for: input.id }, say("API key")),
    input,
    refused && h("p", { class: "error", role: "alert" }, say("That key was not accepted.")),
    h(
      "div",
      { class: "row" },
      h("button", { class: "primary" }, say("Use this key")),
      button(say("Cancel"), () => dialog.close()),
      hasKey() && button(say("Forget the key"), forget, { id: "forget-key" }),
    ),
  );
  const dialog = h("dialog", { "aria-labelledby": "key-title" }, form);
  return dialog;
}
