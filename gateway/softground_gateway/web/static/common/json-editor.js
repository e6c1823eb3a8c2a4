// The whole of a request as text, for what its form has no field for.

import { Problem } from "./api.js";
import { button, fold, h, hint } from "./dom.js";
import { say } from "./words.js";

export function parseObject(text) {
  let value;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Problem({
      detail: say("This is not JSON: {reason}", { reason: error.message }),
    });
  }
  if (value?.constructor === Object) return value;
  throw new Problem({
    detail: say("The JSON must be an object: { … }."),
  });
}

/** Indented, with each array of numbers on one line. */
function readable(value) {
  const oneLine = (array) => `[${array.slice(1, -1).trim().split(/,\s+/).join(", ")}]`;
  return JSON.stringify(value, null, 2).replace(/\[\n[-+\d\s.,e]+\]/g, oneLine);
}

export class JsonEditor {
  /** Text that was typed and is not in the request yet. */
  #draft = null;
  #area = null;

  constructor(workspace, get, set) {
    Object.assign(this, { workspace, get, set });
  }

  /** Puts what was typed into the request, or throws why it cannot. */
  apply() {
    if (this.#draft != null) this.set(parseObject(this.#draft));
    this.#draft = null;
  }

  discard() {
    this.#draft = null;
  }

  /** Follows the form. */
  refresh() {
    if (this.#area) this.#area.value = this.#draft ?? readable(this.get());
  }

  view(title) {
    const oninput = () => {
      this.#draft = this.#area.value;
      this.workspace.changed();
      lockForm();
    };
    // Otherwise an edit in the form would be lost without a word when the draft is applied.
    const lockForm = () => {
      for (const part of this.#area.form?.querySelectorAll("fieldset") ?? [])
        part.disabled = this.#draft != null;
    };
    const discard = () => {
      this.discard();
      this.workspace.draw();
    };
    this.#area = h("textarea", {
      id: "json",
      rows: 16,
      spellcheck: "false",
      wrap: "off",
      "aria-label": title,
      oninput,
    });
    this.refresh();
    queueMicrotask(lockForm);
    return fold("json-editor", title, [
      hint(say("Every field of the API reference can be given here.")),
      this.#area,
      h(
        "div",
        { class: "row" },
        button(say("Apply to the form"), () => this.workspace.attempt(async () => this.apply()), {
          id: "apply-json",
        }),
        button(say("Discard"), discard, { id: "discard-json" }),
      ),
    ]);
  }
}
