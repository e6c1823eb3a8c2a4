// Plots and exports of one answer. They are fetched, not linked, since they may need a key.

import { send } from "./api.js";
import { announce, button, h, region } from "./dom.js";
import { problemBox } from "./notices.js";
import { language, say } from "./words.js";

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function saveJson(value, name) {
  save(new Blob([JSON.stringify(value, null, 2)], { type: "application/json" }), name);
}

const chosenPlots = new Map();

export class Documents {
  #pictures = new Map();

  /** `callFor(query)` repeats what gave the answer on show, so no later edit gets into a document. */
  constructor(callFor, name) {
    Object.assign(this, { callFor, name });
  }

  close() {
    for (const { url } of this.#pictures.values()) if (url) URL.revokeObjectURL(url);
  }

  async #fetch(query) {
    return (await send(this.callFor(query), query)).blob();
  }

  #download(id, text, query, report) {
    const onclick = async () => {
      if (control.ariaBusy === "true") return;
      control.ariaBusy = "true";
      report.replaceChildren();
      try {
        const asked = query();
        const { format, plot, borehole, stratum, stage } = asked;
        const parts = [this.name, borehole, plot, stratum, stage].filter(Boolean);
        const name = `${parts.join("-")}.${format}`;
        save(await this.#fetch(asked), name);
        announce(say("Saved {name}", { name }));
      } catch (problem) {
        report.append(problemBox(problem));
      }
      control.ariaBusy = "false";
    };
    const control = button(text, onclick, { id });
    return control;
  }

  /** A button for each format. `query(format)` may add to what is asked. */
  exports(formats, extras, query = () => ({})) {
    const names = { html: say("Report"), xlsx: "Excel" };
    const report = h("div");
    const buttons = formats.map((format) =>
      this.#download(
        `export-${format}`,
        names[format] ?? format.toUpperCase(),
        () => ({ format, ...query(format) }),
        report,
      ),
    );
    const title = say("Export");
    return h(
      "div",
      { class: "exports" },
      h(
        "div",
        { class: "row", role: "group", "aria-label": title },
        h("span", {}, title),
        buttons,
        extras,
      ),
      report,
    );
  }

  #picture(query) {
    const key = JSON.stringify([query, language()]);
    if (!this.#pictures.has(key)) {
      const picture = {};
      picture.ready = this.#fetch({ ...query, format: "svg" }).then(
        (blob) => (picture.url = URL.createObjectURL(blob)),
        (problem) => {
          picture.problem = problem;
          if (problem.status !== 422) this.#pictures.delete(key);
        },
      );
      this.#pictures.set(key, picture);
    }
    return this.#pictures.get(key);
  }

  #frame(query, alt) {
    const picture = this.#picture(query);
    const frame = h("div", { class: "frame" });
    const content = () => {
      if (picture.url) return h("img", { src: picture.url, alt });
      if (picture.problem?.status === 422) return h("p", {}, say("These data give no such plot."));
      return picture.problem
        ? problemBox(picture.problem)
        : h("p", { class: "working" }, say("Drawing…"));
    };
    frame.append(content());
    if (!picture.url) picture.ready.then(() => frame.replaceChildren(content()));
    return frame;
  }

  /** One of `plots` at a time; each is a plot's name, its words and any further query. */
  viewer(id, plots, onchoose) {
    const view = region(h("figure", { id }), () => {
      const [plot, title, more] = plots.find(([name]) => name === chosenPlots.get(id)) ?? plots[0];
      const query = { plot, ...more };
      const tab = ([name, text]) => {
        const choose = () => {
          chosenPlots.set(id, name);
          (onchoose ?? view.draw)();
        };
        return button(text, choose, { id: `${id}-${name}`, "aria-pressed": String(name === plot) });
      };
      const report = h("div");
      const saver = (format) =>
        this.#download(
          `${id}-${format}`,
          format.toUpperCase(),
          () => ({ ...query, format }),
          report,
        );
      const tabs =
        plots.length > 1 &&
        h("div", { class: "tabs", role: "group", "aria-label": say("Plot") }, plots.map(tab));
      return [
        h("div", { class: "row" }, tabs, h("div", { class: "savers" }, saver("svg"), saver("png"))),
        report,
        this.#frame(query, title),
      ];
    });
    view.draw();
    return view.element;
  }
}

export function chosenPlot(id) {
  return chosenPlots.get(id);
}
