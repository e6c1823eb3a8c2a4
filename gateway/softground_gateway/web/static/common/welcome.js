// What a task shows before it has results.

import { card, h, hint } from "./dom.js";
import { say } from "./words.js";

export function welcome(title, ...steps) {
  const list = h(
    "ol",
    { class: "welcome" },
    steps.map((step) => h("li", {}, step)),
  );
  return card("welcome", title, list, hint(say("No data at hand? Try the example.")));
}

export function invented() {
  return h("p", { class: "invented" }, say("Example with invented data. Not for design."));
}
