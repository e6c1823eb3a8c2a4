// Errors, assumptions and methods; and errors and warnings pinned to the fields they point at.

import { ask } from "./api.js";
import { button, fold, h, hint, reveal, sentence } from "./dom.js";
import { exactly } from "./numbers.js";
import { table } from "./tables.js";
import { grouped } from "./warnings.js";
import { heading, language, say, words } from "./words.js";

/** The innermost field, group or row that `pointer` lies in. */
function target(root, pointer) {
  const marked = [...root.querySelectorAll("[data-pointer]")];
  const around = marked.filter((part) => `${pointer}/`.startsWith(`${part.dataset.pointer}/`));
  return around.sort((a, b) => b.dataset.pointer.length - a.dataset.pointer.length)[0];
}

export function pin(root, errors, warnings) {
  warnings = grouped(warnings).flat();
  for (const old of root.querySelectorAll(".pinned")) old.remove();
  for (const old of root.querySelectorAll("[aria-describedby]")) {
    old.removeAttribute("aria-describedby");
    old.removeAttribute("aria-invalid");
  }
  for (const [at, notice] of [...errors, ...warnings].entries()) {
    const place = notice.pointer && target(root, notice.pointer);
    if (!place) continue;
    const isError = at < errors.length;
    if (!isError && place.querySelectorAll(":scope > .pinned").length >= 2) continue;
    const text = isError ? notice.detail : notice.message;
    const rest = isError && notice.pointer.slice(place.dataset.pointer.length + 1);
    const note = h(
      "p",
      { id: `pinned-${at}`, class: `pinned ${isError ? "error" : "warning"}` },
      rest && `${rest}: `,
      text,
    );
    place.append(note);
    const control = place.matches(".field") && place.querySelector("input, select");
    if (!control) continue;
    control.setAttribute("aria-describedby", note.id);
    if (isError) control.setAttribute("aria-invalid", "true");
  }
}

/** `/pond/crest_level_m` as "Pond › Crest level (m)". */
function trail(pointer) {
  const parts = pointer
    .split("/")
    .slice(1)
    .map((step) => (/^\d+$/.test(step) ? +step + 1 : heading(step)));
  return parts.join(" › ");
}

function problemTitle(status) {
  if (status === 422) return say("Check the input");
  if (status === 401) return say("An API key is needed");
  if (status === 404) return say("Not found");
  if (status === 413) return say("Too large");
  if ([429, 503, 504].includes(status)) return say("Try again shortly");
  return say("That did not work");
}

export function problemBox(problem, root, title = problemTitle(problem.status)) {
  const item = ({ pointer, detail }) => {
    const go = () => reveal(target(root, pointer) ?? document.body);
    const named = pointer && pointer !== "/file" && root;
    return h("li", {}, named && [button(trail(pointer), go, { class: "link" }), " "], detail);
  };
  return h(
    "div",
    { class: "problem", role: "alert" },
    h("strong", {}, title),
    problem.errors.length ? h("ul", {}, problem.errors.map(item)) : h("p", {}, problem.message),
    problem.status >= 500 &&
      problem.requestId &&
      hint(say("Request id: {id}", { id: problem.requestId })),
  );
}

/** What the numbers rest on. */
export function basis(assumptions, methods) {
  const rows = assumptions.map(({ field, value, reason }) => {
    const name = field.split(/[./]/).at(-1);
    return [
      [heading(name), h("small", {}, field)],
      h("span", { class: "assumed-value" }, exactly(value, name)),
      sentence(reason),
    ];
  });
  const assumed = table(
    words("assumptions"),
    [words("item"), words("value"), words("reason")],
    rows,
    "prose",
  );
  return [
    rows.length > 0 && fold("assumptions", `${words("assumptions")} (${rows.length})`, assumed),
    methodList(methods),
  ];
}

const catalogues = {};

function methodList(ids) {
  const list = h("dl", { class: "methods" });
  const part = fold("methods", `${words("methods")} (${ids.length})`, list);
  part.addEventListener("toggle", async () => {
    const catalogue = (catalogues[language()] ??= await ask({ path: "v1/methods" }).catch(
      () => null,
    ));
    const entries = ids.map((id) => {
      const {
        title = id,
        source,
        equation,
        validity,
      } = catalogue?.methods.find((method) => method.id === id) ?? {};
      return h(
        "div",
        {},
        h("dt", {}, title),
        [equation, validity, source].map((text) => text && h("dd", {}, text)),
      );
    });
    list.replaceChildren(...entries);
  });
  return part;
}
