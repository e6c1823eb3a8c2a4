// Files in: chosen, dropped one by one or as a folder, or an example of the page's own.

import { Problem, send } from "./api.js";
import { button, h, hint } from "./dom.js";
import { say } from "./words.js";

// A delivery's folder also holds photographs and drawings, which may run to gigabytes.
const DATA = /\.(xml|csv|tsv|txt|dat|ags|xls[xmb]?|ods|zip)$/i;
const MOST_NAMED = 3;

export async function example(name) {
  return new File([await (await send({ path: `web/examples/${name}` })).blob()], name);
}

export function isJson(files) {
  return files.length === 1 && /\.json$/i.test(files[0].name);
}

/** Must be called during the drop event: afterwards the browser empties `transfer`. */
export async function dropped(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const found = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? within(entry) : item.getAsFile();
  });
  return some((await Promise.all(found)).flat());
}

async function within(folder) {
  const reader = folder.createReader();
  const files = [];
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return files;
    for (const entry of entries) {
      if (entry.isDirectory) files.push(...(await within(entry)));
      else if (DATA.test(entry.name)) {
        const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
        files.push(new File([file], entry.fullPath.slice(1)));
      }
    }
  }
}

function some(files) {
  if (files.length) return files.sort((a, b) => (a.name < b.name ? -1 : 1));
  throw new Problem({
    detail: say("The folder holds no XML, AGS, CSV, Excel or zip file."),
  });
}

/** `examples` are pairs of a button's words and the file that it loads. */
export function dropZone(workspace, files, accepted, examples) {
  const picker = (id, attributes, read) =>
    h("input", {
      id,
      type: "file",
      hidden: true,
      ...attributes,
      onchange: ({ target }) => {
        const chosen = [...target.files];
        if (chosen.length) workspace.take(async () => read(chosen));
      },
    });
  const plain = picker("files", { multiple: true }, (chosen) => chosen);
  const folder = picker("folder", { webkitdirectory: true }, (chosen) =>
    some(
      chosen
        .filter((file) => DATA.test(file.name))
        .map((file) => new File([file], file.webkitRelativePath)),
    ),
  );
  const more = files.length - MOST_NAMED;
  const names = [
    ...files.slice(0, MOST_NAMED).map((file) => file.name.split("/").at(-1)),
    more > 0 && say("and {more} more", { more }),
  ];
  return h(
    "div",
    { class: "source", "data-pointer": "/file" },
    h(
      "div",
      { class: "drop" },
      h("strong", {}, say("Drop files here")),
      hint(accepted),
      h(
        "div",
        { class: "row" },
        button(say("Choose files"), () => plain.click(), { id: "choose-files" }),
        button(say("Choose a folder"), () => folder.click(), {
          id: "choose-folder",
        }),
      ),
      files.length > 0 &&
        h(
          "ul",
          { class: "files" },
          names.map((name) => name && h("li", {}, name)),
        ),
    ),
    h(
      "div",
      { class: "row" },
      examples.map(([text, name], at) =>
        button(text, () => workspace.take(async () => [await example(name)], true), {
          id: at ? `example-${at + 1}` : "example",
          class: "example",
        }),
      ),
    ),
    plain,
    folder,
  );
}
