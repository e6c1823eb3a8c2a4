// What the three tasks share: inputs on one side, results on the other, and one piece of work at
// a time. Results that no longer match the inputs are marked as out of date.

import { Problem, isInOtherLanguage, reword, reworded } from "./api.js";
import { announce, h, region, reveal } from "./dom.js";
import { dropped } from "./files.js";
import { pin, problemBox } from "./notices.js";
import { say } from "./words.js";

export class Workspace {
  problem = null;
  #edits = 0;
  #answered = null;
  #turn = 0;
  #busy = false;
  #rewording = false;

  /**
   * `task` has `title`, `inputs`, `results`, `action` (the button's words, or nothing while it
   * cannot run), `run`, `load(files, isExample)` `remarks` (errors and warnings to pin) and
   * `answers` (those of the API that are on show).
   */
  constructor(task) {
    this.task = task;
    this.inputs = region(this.form({ class: "inputs" }), () => [
      h("h1", {}, task.title()),
      task.inputs(),
      this.#action(),
    ]);
    this.banner = region(h("div", { class: "banner" }), () => this.#status());
    this.results = region(h("div", { class: "answer" }), () => [
      this.problem && problemBox(this.problem, this.element),
      task.results(),
    ]);
    const side = h("div", { class: "results" }, this.banner.element, this.results.element);
    this.element = h("div", { class: "workspace" }, this.inputs.element, side);
  }

  /** A form whose button, or Enter in any field, runs the task. */
  form(attributes, ...children) {
    const onsubmit = (event) => {
      event.preventDefault();
      if (!this.#busy) this.run();
    };
    return h("form", { onsubmit, novalidate: true, ...attributes }, children);
  }

  #action() {
    const text = this.task.action();
    return (
      text && h("div", { class: "action" }, h("button", { id: "run", class: "primary" }, text))
    );
  }

  #status() {
    const stale = this.#answered != null && this.#answered !== this.#edits;
    this.element.classList.toggle("stale", stale);
    this.results.element.setAttribute("aria-busy", this.#busy);
    if (this.#busy || this.#rewording) return h("p", { class: "working" }, say("Working…"));
    const text = say("The inputs have changed: these results are out of date.");
    return stale && h("p", { id: "stale" }, text);
  }

  draw() {
    this.inputs.draw();
    this.drawResults();
  }

  drawResults() {
    this.results.draw();
    this.banner.draw();
    const { errors = [], warnings = [] } = this.task.remarks();
    pin(this.element, [...(this.problem?.errors ?? []), ...errors], warnings);
    if (!this.#busy && !this.#rewording) this.#followLanguage();
  }

  /** Asks again for what is on show in another language. Later edits of the form play no part. */
  async #followLanguage() {
    const { problem } = this;
    const answers = this.task.answers().filter(isInOtherLanguage);
    if (!answers.length && !isInOtherLanguage(problem)) return;
    this.#rewording = true;
    this.banner.draw();
    let latest = isInOtherLanguage(problem) ? await reworded(problem) : problem;
    await Promise.all(answers.map(reword)).catch((failure) => (latest = failure));
    if (this.problem === problem) this.problem = latest;
    this.#rewording = false;
    this.drawResults();
  }

  changed() {
    this.#edits += 1;
    this.task.edited?.();
    this.banner.draw();
  }

  /** There are no results, so nothing is out of date. */
  cleared() {
    this.#answered = null;
  }

  /** Returns a function to call when the answer to the inputs as they are now has come. */
  asking() {
    const edits = this.#edits;
    return () => {
      this.#answered = edits;
    };
  }

  run() {
    return this.attempt((current) => this.task.run(current));
  }

  take(files, isExample = false) {
    return this.attempt(async (current) =>
      this.task.load(await current(files()), isExample, current),
    );
  }

  drop(transfer) {
    const files = dropped(transfer);
    return this.take(() => files);
  }

  /** Does `work(current)`. `await current(promise)` never returns if later work has begun. */
  async attempt(work) {
    const turn = ++this.#turn;
    const current = async (promise) => {
      await Promise.allSettled([promise]);
      return turn === this.#turn ? promise : new Promise(() => {});
    };
    this.#busy = true;
    this.banner.draw();
    announce(say("Working…"));
    this.problem = null;
    try {
      await work(current);
    } catch (error) {
      this.problem = error instanceof Problem ? error : new Problem({ detail: String(error) });
      if (!(error instanceof Problem)) console.error(error);
    }
    this.#busy = false;
    this.draw();
    announce(this.problem ? "" : say("Done."));
    if (this.problem) this.#showProblem();
    else this.#showResults();
  }

  /** On a narrow screen the results lie below the form, out of sight. */
  #showResults() {
    const { element } = this.results;
    if (element.getBoundingClientRect().top > innerHeight / 2) element.scrollIntoView();
  }

  #showProblem() {
    const field = this.element.querySelector("[aria-invalid=true]");
    if (field) reveal(field);
    else this.results.element.firstChild.scrollIntoView({ block: "nearest" });
  }

  focusResults() {
    this.results.element.focus();
  }
}
