// The header, and which task the address names: #/site, #/oedometer, #/plan or #/plan/ID.

import { button, h, region } from "./common/dom.js";
import { askForKey, hasKey } from "./common/key.js";
import { language, say, setLanguage, setSubject } from "./common/words.js";
import { oedometer } from "./oedometer/task.js";
import { plan } from "./plan/task.js";
import { site } from "./site/task.js";

const TASKS = { site, oedometer, plan };
const LANGUAGE_NAMES = { en: "English", ja: "日本語" };
const main = h("main", { tabindex: -1 });
const header = region(h("header"), headerContent);
let shown = site;

function headerContent() {
  const other = language() === "ja" ? "en" : "ja";
  const switchLanguage = () => {
    setLanguage(other);
    draw();
  };
  return [
    button(say("Skip to the results"), () => shown.workspace.focusResults(), {
      class: "skip",
    }),
    h("span", { class: "brand" }, h("img", { src: "web/icon.svg", alt: "" }), "Softground"),
    h("nav", { "aria-label": say("Tasks") }, Object.entries(TASKS).map(taskLink)),
    h(
      "div",
      { class: "tools" },
      h("a", { href: "docs" }, say("API reference")),
      hasKey() && button(say("API key"), () => askForKey(), { id: "key" }),
      button(LANGUAGE_NAMES[other], switchLanguage, { id: "language", lang: other }),
    ),
  ];
}

function taskLink([name, task]) {
  const href = task.address?.() ?? `#/${name}`;
  return h("a", { id: `to-${name}`, href, "aria-current": task === shown && "page" }, task.title());
}

function draw() {
  document.documentElement.lang = language();
  document.title = `${shown.title()} – Softground`;
  header.draw();
  shown.workspace.draw();
}

function follow() {
  const [, name, id] = location.hash.split("/");
  const subject = Object.hasOwn(TASKS, name) ? name : "site";
  shown = TASKS[subject];
  setSubject(subject);
  if (!shown.workspace.element.isConnected) main.replaceChildren(shown.workspace.element);
  scrollTo(0, 0);
  shown.open?.(id);
  draw();
}

// A file dropped anywhere goes to the task; the browser would leave the page to show it.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  shown.workspace.drop(event.dataTransfer);
});
addEventListener("hashchange", follow);
addEventListener("headerchange", () => header.draw());
document.body.prepend(header.element, main);
follow();
