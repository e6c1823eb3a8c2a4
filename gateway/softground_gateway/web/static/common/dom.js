// Building elements. Text only ever becomes text nodes, so nothing a user sends can be markup.

export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false)
      element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

function present(children) {
  return [children].flat(Infinity).filter((child) => child != null && child !== false);
}

export function button(text, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, text);
}

export function card(id, title, ...children) {
  return h("section", { id, class: "card" }, title && h("h2", {}, title), children);
}

export function hint(...children) {
  return h("p", { class: "hint" }, children);
}

/** Text in a table's cell that may run over several lines. */
export function sentence(text) {
  return h("span", { class: "sentence" }, text);
}

const unfolded = new Map();

/** A part that opens on demand, and stays as the user left it when it is drawn again. */
export function fold(id, title, children, open = false) {
  const summary = h("summary", { id: `${id}-summary` }, title);
  const details = h("details", { id, open: unfolded.get(id) ?? open }, summary, children);
  summary.addEventListener("click", () => unfolded.set(id, !details.open));
  details.addEventListener("input", () => unfolded.set(id, true));
  return details;
}

/** Fills `element` from `content()` at each `draw`, keeping the focus and what is being typed. */
export function region(element, content) {
  function draw() {
    const active = element.contains(document.activeElement) ? document.activeElement : null;
    const { scrollTop } = element;
    element.replaceChildren(...present(content()));
    element.scrollTop = scrollTop;
    if (!active || active === element) return;
    const twin = document.getElementById(active.id);
    (twin ?? element).focus({ preventScroll: true });
    if (twin && active.selectionStart != null && twin.dataset.holds === active.dataset.holds) {
      twin.value = active.value;
      twin.setSelectionRange(active.selectionStart, active.selectionEnd);
    }
  }
  element.tabIndex = -1;
  return { element, draw };
}

/** Moves the focus to `element`, unfolding whatever hides it. */
export function reveal(element) {
  for (let part = element; part; part = part.parentElement) {
    if (part.tagName === "DETAILS") part.open = true;
  }
  const control = element.querySelector("input, select, textarea, button, summary");
  (control ?? element).focus();
}

export function announce(text) {
  document.getElementById("announcer").textContent = text;
}
