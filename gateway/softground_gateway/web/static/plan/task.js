// A reclamation plan: a job, which is followed by its id in the page's address.

import { ask, upload } from "../common/api.js";
import { Workspace } from "../common/workspace.js";
import { Documents } from "../common/documents.js";
import { announce } from "../common/dom.js";
import { Fields } from "../common/fields.js";
import { dropZone } from "../common/files.js";
import { JsonEditor, parseObject } from "../common/json-editor.js";
import { welcome } from "../common/welcome.js";
import { say } from "../common/words.js";
import { blankPlan, planFields } from "./form.js";
import { JOBS, isUnfinished, jobCard, jobState, recentPlans, statusName } from "./job.js";
import { planView } from "./results.js";

const RETRY_MS = 2000;
let request = blankPlan();
/** Files of samples. Once a job has read them, its request holds their samples. */
let files = [];
let followed = null;
let job = null;
let documents = null;
let outOfTouch = false;

export const plan = {
  title: () => say("Reclamation plan"),
  action: () => say("Run the plan"),
  address: () => (followed ? `#/plan/${followed.id}` : "#/plan"),
  remarks: () => ({ errors: job?.error?.errors ?? [], warnings: job?.result?.warnings }),
  answers: () => [job],
  edited: () => editor.refresh(),
  inputs,
  results,
  load,
  run,
  open,
};
const workspace = (plan.workspace = new Workspace(plan));
const fields = new Fields(
  () => request,
  () => workspace.changed(),
  () => workspace.draw(),
);
const editor = new JsonEditor(
  workspace,
  () => request,
  (edited) => (request = edited),
);
const state = jobState(
  () => job,
  () => outOfTouch,
);
const recent = recentPlans();

function inputs() {
  const accepted = say("A plan in JSON, or the samples to dredge (delivery, AGS, CSV, Excel)");
  const examples = [
    [say("Try the example"), "reclamation-plan.json"],
    [say("Index tests only"), "reclamation-screening.json"],
  ];
  return [
    dropZone(workspace, files, accepted, examples),
    planFields(fields, files.length > 0 && !request.soil?.samples),
    editor.view(say("The whole plan as JSON")),
  ];
}

async function load(chosen, isExample, current) {
  const json = chosen.find(({ name }) => /\.json$/i.test(name));
  if (json) {
    request = parseObject(await current(json.text()));
    editor.discard();
  }
  editor.apply();
  files = chosen.filter((file) => file !== json);
  if (!json) fields.set("/soil/samples", undefined);
  workspace.changed();
  if (isExample) await run(current);
}

async function run(current) {
  editor.apply();
  const answered = workspace.asking();
  const body = files.length ? upload(files, { plan: request }) : JSON.stringify(request);
  const { id } = await current(ask({ path: JOBS, body })).catch((problem) => {
    for (const error of problem.errors)
      error.pointer = error.pointer.replace(/^\/plan(?=\/|$)/, "");
    throw problem;
  });
  await follow(id, current, files.length ? null : answered);
  // Not `location.hash`, whose event would scroll to the top.
  if (workspace.element.isConnected) history.pushState(null, "", plan.address());
  dispatchEvent(new Event("headerchange"));
}

function open(id) {
  if (id && id !== followed?.id) workspace.attempt((current) => follow(id, current));
  else if (!id && followed) leave();
  if (!id) recent.refresh();
}

function leave() {
  documents?.close();
  [followed, job, documents, outOfTouch] = [null, null, null, false];
  workspace.cleared();
}

/** Shows a job. Without `answered` the form is not what was sent, and takes the job's request. */
async function follow(id, current, answered) {
  leave();
  const own = (followed = { id, path: `${JOBS}/${encodeURIComponent(id)}` });
  const first = await current(ask(own)).catch((problem) => {
    followed = null;
    recent.refresh();
    throw problem;
  });
  if (followed !== own) return;
  if (!answered) {
    [request, files] = [structuredClone(first.request), []];
    editor.discard();
  }
  (answered ?? workspace.asking())();
  [job, documents] = [first, new Documents(() => own, "reclamation-plan")];
  recent.refresh();
  if (isUnfinished(job)) watch(own);
}

/** Polls until the job ends. A job outlives a restart of the server, so this waits one out. */
async function watch(own) {
  for (;;) {
    const latest = await ask(own, { wait_s: 1 }).catch((problem) => problem);
    if (followed !== own) return;
    outOfTouch = latest instanceof Error;
    if (!outOfTouch) job = latest;
    else if ([401, 403, 404].includes(latest.status)) {
      leave();
      workspace.problem = latest;
      return workspace.drawResults();
    }
    state.update();
    if (!isUnfinished(job)) break;
    if (outOfTouch) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  announce(statusName(job.status));
  recent.refresh();
  workspace.drawResults();
}

function cancel() {
  workspace.attempt(async (current) => {
    // 409: it ended meanwhile, which the next poll shows.
    await current(ask({ path: `${followed.path}/cancel`, method: "POST" })).catch((problem) => {
      if (problem.status !== 409) throw problem;
    });
  });
}

function results() {
  recent.draw();
  const start = welcome(
    say("Will the mud fit, and when is the land ready?"),
    say("Give the soil, the dredging schedule, the pond and the intended use."),
    say("See the mud level against the crest, and the drains and surcharge that meet the limit."),
    say("The plan runs on the server: its link opens it again at any time."),
  );
  return [
    job ? jobCard(job, state, cancel) : start,
    job?.result && planView(job, documents),
    recent.element,
  ];
}
