// A plan as a job: its state, its steps, its link, and the plans before it.

import { Problem, ask } from "../common/api.js";
import { saveJson } from "../common/documents.js";
import { button, card, fold, h, hint, region } from "../common/dom.js";
import { problemBox } from "../common/notices.js";
import { language, say, sayIn } from "../common/words.js";

export const JOBS = "v1/reclamation-plans";
const STATUSES = {
  queued: () => say("Queued"),
  running: () => say("Running"),
  succeeded: () => say("Finished"),
  failed: () => say("Failed"),
  cancelled: () => say("Cancelled"),
};
const STEPS = {
  gradings: () => say("Gradings"),
  samples: () => say("Samples"),
  segregation: () => say("Segregation"),
  "fill-limits": () => say("Limits of the fill"),
  "fill-class": () => say("Class of the fill"),
  calibration: () => say("Fitting the laws"),
  "screening-laws": () => say("Laws from index tests"),
  seabed: () => say("Seabed"),
  filling: () => say("Filling"),
  "planned-cap": () => say("Planned cap"),
  "seabed-layers": () => say("Seabed layers"),
  creep: () => say("Creep"),
  improvement: () => say("Drains and surcharge"),
  "land-spread": () => say("Spread of the final level"),
};

export function isUnfinished({ status }) {
  return status === "queued" || status === "running";
}

export function statusName(status) {
  return STATUSES[status]();
}

function stepName(name) {
  return STEPS[name]?.() ?? name;
}

function statusTag(status) {
  return h("span", { class: `tag ${status}` }, statusName(status));
}

function localTime(time) {
  return new Date(time).toLocaleString(language() === "en" ? "en-GB" : language(), {
    dateStyle: "medium",
    timeStyle: "medium",
  });
}

export function jobCard(job, state, cancel) {
  const { name, notes } = job.request;
  state.draw();
  return card(
    "job",
    name || say("Reclamation plan"),
    h(
      "div",
      { class: "row" },
      state.progress,
      isUnfinished(job) && button(sayIn("job", "Cancel"), cancel, { id: "cancel" }),
    ),
    state.steps,
    link(job.id),
    notes && fold("notes", say("Notes on the data"), hint(notes)),
  );
}

function link(id) {
  const address = h("input", {
    id: "job-link",
    readonly: true,
    value: new URL(`#/plan/${id}`, location.href),
  });
  address.addEventListener("focus", () => address.select());
  const copyAddress = () => {
    address.focus();
    // Without HTTPS there is no clipboard; the selected link is then the user's to copy.
    const copied = () => (copy.textContent = say("Copied"));
    navigator.clipboard?.writeText(address.value).then(copied, () => {});
  };
  const copy = button(say("Copy"), copyAddress, { id: "copy-link" });
  return h(
    "div",
    { class: "row link-row" },
    h("label", { for: address.id }, say("Link to this plan")),
    address,
    copy,
  );
}

/** The parts that change while a job runs. A button drawn again in mid-click loses the click. */
export function jobState(job, outOfTouch) {
  const progress = region(h("div", { id: "job-state", class: "row" }), () =>
    progressOf(job(), outOfTouch()),
  );
  const steps = region(h("div"), () => stepsOf(job()));
  let drawn = "";
  const update = () => {
    progress.draw();
    if (drawn !== JSON.stringify(job().steps)) steps.draw();
    drawn = JSON.stringify(job().steps);
  };
  const draw = () => {
    drawn = "";
    update();
  };
  return { progress: progress.element, steps: steps.element, draw, update };
}

function progressOf(job, outOfTouch) {
  if (!isUnfinished(job))
    return [statusTag(job.status), hint(localTime(job.finished_at ?? job.created_at))];
  const lost = say("The server does not answer. The plan is kept, and this page keeps trying.");
  return [
    statusTag(job.status),
    h("progress", { value: job.progress, "aria-label": say("Progress") }),
    `${Math.floor(100 * job.progress)} %`,
    outOfTouch && h("span", { id: "out-of-touch", class: "warning" }, lost),
  ];
}

function stepsOf(job) {
  const report = h("div");
  const step = ({ name, status }) => {
    const download = () =>
      ask({ path: `${JOBS}/${job.id}/steps/${name}` }).then(
        (stored) => saveJson(stored, `step-${name}.json`),
        (problem) => report.replaceChildren(problemBox(problem)),
      );
    return h(
      "li",
      { class: status },
      button(stepName(name), download, { id: `step-${name}`, class: "link" }),
      h("span", { class: "unseen" }, statusName(status)),
    );
  };
  const steps = [h("ol", { class: "steps" }, job.steps.map(step)), report];
  const failedAt = job.error?.step && stepName(job.error.step);
  return [
    job.status === "succeeded"
      ? fold("steps", say("Each step's request and answer"), steps)
      : steps,
    job.error &&
      problemBox(
        new Problem(job.error),
        document,
        failedAt ? say("Failed at: {step}", { step: failedAt }) : undefined,
      ),
  ];
}

/** A region with a `refresh`. */
export function recentPlans() {
  let jobs = [];
  const item = ({ id, status, created_at: created }) =>
    h(
      "li",
      {},
      h("a", { id: `recent-${id}`, href: `#/plan/${id}` }, localTime(created)),
      " ",
      !isUnfinished({ status }) && statusTag(status),
    );
  const list = region(
    h("div"),
    () =>
      jobs.length > 0 &&
      card("recent", say("Recent plans"), h("ul", { class: "recent" }, jobs.map(item))),
  );
  list.refresh = async () => {
    // Only a convenience: whatever is wrong shows when the user does something.
    ({ jobs } = await ask({ path: JOBS }, { limit: 8 }).catch(() => ({ jobs })));
    list.draw();
  };
  return list;
}
