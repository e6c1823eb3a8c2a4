// From boreholes to settlement: read the files, then assess them under the design.

import { ask, upload } from "../common/api.js";
import { Workspace } from "../common/workspace.js";
import { Documents } from "../common/documents.js";
import { card } from "../common/dom.js";
import { Fields } from "../common/fields.js";
import { dropZone } from "../common/files.js";
import { JsonEditor } from "../common/json-editor.js";
import { readOptionFields, readOptions, readings } from "../common/reading.js";
import { warningList } from "../common/warnings.js";
import { invented, welcome } from "../common/welcome.js";
import { say, words } from "../common/words.js";
import { designFields, firstDesign } from "./design.js";
import { assessmentView } from "./results.js";

const PATH = "v1/site-assessments";
const form = { design: firstDesign(), options: {} };
let files = [];
let isExample = false;
let imported = null;
let assessed = null;

export const site = {
  title: () => say("Site settlement"),
  action: () => files.length > 0 && say("Calculate"),
  remarks: () => ({}),
  answers: () => [imported, assessed?.answer],
  edited: () => editor.refresh(),
  inputs,
  results,
  load,
  run,
};
const workspace = (site.workspace = new Workspace(site));
const fields = new Fields(
  () => form,
  () => workspace.changed(),
  () => workspace.draw(),
);
const editor = new JsonEditor(
  workspace,
  () => form.design,
  (design) => (form.design = design),
);

function inputs() {
  const accepted = say("An electronic delivery (zip, folder or XML), AGS, CSV or Excel");
  return [
    dropZone(workspace, files, accepted, [[say("Try the example"), "samples.csv"]]),
    designFields(fields),
    readOptionFields(fields),
    editor.view(say("The design as JSON")),
  ];
}

function forgetAnswer() {
  assessed?.documents.close();
  assessed = null;
  workspace.cleared();
}

async function load(chosen, example, current) {
  // What was said of other boreholes, strata or other files' columns does not hold for these.
  if (example) editor.discard();
  editor.apply();
  delete form.design.boreholes;
  delete form.design.strata;
  form.options = {};
  if (example) form.design = firstDesign();
  [files, isExample, imported] = [chosen, example, null];
  forgetAnswer();
  workspace.draw();
  await run(current);
}

async function run(current) {
  editor.apply();
  const answered = workspace.asking();
  const design = structuredClone(form.design);
  const options = readOptions(form.options);
  if (imported?.options !== JSON.stringify(options)) {
    const answer = await current(ask({ path: "v1/imports", body: upload(files, { options }) }));
    imported = Object.assign(answer, { options: JSON.stringify(options) });
    forgetAnswer();
  }
  const request = { boreholes: imported.boreholes, design };
  const answer = await current(ask({ path: PATH, body: JSON.stringify(request) }));
  const fromFiles = upload(files, { design, options });
  // An export is made from the files, so that it holds what reading them warned of.
  // A plot of one borehole needs the whole site too, since boreholes share their strata.
  const callFor = ({ plot }) => ({ path: PATH, body: plot ? JSON.stringify(request) : fromFiles });
  forgetAnswer();
  assessed = { request, answer, documents: new Documents(callFor, "site-assessment") };
  answered();
}

function results() {
  if (!imported) {
    return welcome(
      say("How much will the ground settle, and when?"),
      say("Drop boring logs and soil tests, and check how they were read."),
      say("See where each layer's parameters came from, and correct them."),
      say("Set the fill and any drains, and read the settlement at every borehole."),
    );
  }
  return [
    isExample && invented(),
    card(
      "reading",
      words("reading"),
      readings(imported.reading),
      warningList("file-warnings", imported.warnings),
    ),
    assessed && assessmentView(assessed, imported, fields, workspace),
  ];
}
