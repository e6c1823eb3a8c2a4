// Controls that edit a request in place. Each is named by the JSON pointer that the API's errors
// and warnings use, and what no control shows is left as it is.

import { button, h } from "./dom.js";
import { typed } from "./numbers.js";
import { heading, say, words } from "./words.js";

export class Fields {
  /** `document()` is the request; `changed()` follows an edit and `redraw()` a change of shape. */
  constructor(document, changed, redraw) {
    Object.assign(this, { document, changed, redraw });
  }

  get(pointer) {
    return steps(pointer).reduce((part, step) => part?.[step], this.document());
  }

  /** `undefined` removes the value. */
  set(pointer, value) {
    const path = steps(pointer);
    if (value === undefined && this.get(pointer) === undefined) return;
    let parent = this.document();
    for (const [at, step] of path.slice(0, -1).entries()) {
      if (!(parent[step] instanceof Object)) parent[step] = /^\d+$/.test(path[at + 1]) ? [] : {};
      parent = parent[step];
    }
    if (value === undefined) delete parent[path.at(-1)];
    else parent[path.at(-1)] = value;
    this.changed();
  }

  /** `instead` is what holds while the field is empty. */
  number(pointer, label, instead) {
    return this.#input(pointer, label, instead, typed);
  }

  /** A list, with spaces between its values. */
  numbers(pointer, label) {
    const parse = (text) => {
      // A bare comma does not separate: "170,000" must not pass as two numbers.
      const values = text
        .normalize("NFKC")
        .split(/,?\s+|,$|、/)
        .filter(Boolean)
        .map(typed);
      return values.length ? values : undefined;
    };
    return this.#input(pointer, label, undefined, parse);
  }

  text(pointer, label) {
    const field = this.#input(pointer, label, undefined, (text) => text || undefined);
    field.classList.add("text");
    return field;
  }

  #input(pointer, label, instead, parse) {
    const value = this.get(pointer);
    const input = h("input", {
      value: Array.isArray(value) ? value.join(", ") : String(value ?? ""),
      placeholder: instead,
      autocomplete: "off",
      "data-holds": JSON.stringify(value),
      oninput: () => {
        this.set(pointer, parse(input.value));
        if (input.value.trim()) input.dataset.holds = JSON.stringify(this.get(pointer));
        else delete input.dataset.holds;
      },
    });
    return labelled(pointer, heading(steps(pointer).at(-1), label), input);
  }

  /** `options` are pairs of a value and its words. */
  choice(pointer, options, label = words(steps(pointer).at(-1))) {
    return select(pointer, label, options, this.get(pointer) ?? undefined, (value) =>
      this.set(pointer, value),
    );
  }

  /** A choice that alters which fields there are. */
  shape(pointer, label, options, current, choose) {
    return select(pointer, label, options, current, (value) => {
      choose(value);
      this.changed();
      this.redraw();
    });
  }

  /** A part that may be left out; when switched on it starts as `initial`. */
  optional(pointer, label, initial, content) {
    const checked = this.get(pointer) != null;
    const onchange = () => {
      this.set(pointer, checked ? undefined : structuredClone(initial));
      this.redraw();
    };
    const box = h("input", { id: pointer, type: "checkbox", checked, onchange });
    return group(pointer, h("label", { class: "switch" }, box, label), checked && content());
  }

  /** An array, with `item(pointer, value)` for each element. `next(last)` makes a new one. */
  list(pointer, title, item, next) {
    const values = Array.isArray(this.get(pointer)) ? this.get(pointer) : [];
    const replace = (others) => {
      this.set(pointer, others);
      this.redraw();
    };
    const items = values.map((value, at) => {
      const name = `${title} ${at + 1}`;
      const remove = button(
        say("Remove"),
        () => replace(values.filter((_, other) => other !== at)),
        {
          id: `${pointer}/${at}:remove`,
          class: "link remove",
          "aria-label": say("Remove {name}", { name }),
        },
      );
      const part = group(`${pointer}/${at}`, name, item(`${pointer}/${at}`, value ?? {}), remove);
      part.classList.add("item");
      return part;
    });
    const add = () => replace([...values, next(values.at(-1))]);
    const adder = next && button(`+ ${title}`, add, { id: `${pointer}:add`, class: "link" });
    return h("div", { class: "list", "data-pointer": pointer }, items, adder);
  }
}

function steps(pointer) {
  return pointer.split("/").slice(1);
}

function labelled(pointer, label, control) {
  control.id = pointer;
  return h(
    "div",
    { class: "field", "data-pointer": pointer },
    h("label", { for: pointer }, label),
    control,
  );
}

export function select(id, label, options, current, choose) {
  // A value loaded from JSON may be none of the options, and must not be shown as one of them.
  const all = options.some(([value]) => value === current)
    ? options
    : [[current, String(current ?? "")], ...options];
  const choices = all.map(([value, text]) => h("option", { selected: value === current }, text));
  const control = h("select", { onchange: () => choose(all[control.selectedIndex][0]) }, choices);
  return labelled(id, label, control);
}

export function group(pointer, title, ...children) {
  return h(
    "fieldset",
    { "data-pointer": pointer },
    h("legend", {}, title),
    h("div", { class: "grid" }, children),
  );
}
