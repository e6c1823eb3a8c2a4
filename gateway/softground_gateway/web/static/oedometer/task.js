// An oedometer test, from a file of readings or from a JSON request.

import { ask, upload } from "../common/api.js";
import { Workspace } from "../common/workspace.js";
import { Documents } from "../common/documents.js";
import { Fields, group, select } from "../common/fields.js";
import { dropZone, isJson } from "../common/files.js";
import { parseObject } from "../common/json-editor.js";
import { shown } from "../common/numbers.js";
import { readOptionFields, readOptions } from "../common/reading.js";
import { invented, welcome } from "../common/welcome.js";
import { say, term, words } from "../common/words.js";
import { testView } from "./results.js";

const PATH = "v1/consolidation/oedometer-test";
// `parameters` is the whole request when that came as JSON, and else what is added to the files.
let form = { parameters: {}, options: {} };
let files = [];
let isExample = false;
let sheets = [];
let result = null;

export const oedometer = {
  title: () => say("Oedometer test"),
  action: () => files.length > 0 && say("Calculate"),
  remarks: () => ({ warnings: result?.answer.warnings.map(inForm) }),
  answers: () => [result?.answer],
  inputs,
  results,
  load,
  run,
};
const workspace = (oedometer.workspace = new Workspace(oedometer));
const fields = new Fields(
  () => form,
  () => workspace.changed(),
  () => workspace.draw(),
);

function inForm(notice) {
  return { ...notice, pointer: notice.pointer && `/parameters${notice.pointer}` };
}

function inputs() {
  const accepted = say(
    "Dial readings in CSV or Excel, a JIS A 1217 sheet (XML), AGS, or a JSON request",
  );
  const fromFile = isJson(files) ? undefined : say("from the file");
  const specimen = [
    "specimen_height_mm",
    "void_ratio",
    "particle_density_g_per_cm3",
    "water_content_pct",
  ];
  const faces = [
    [undefined, say("Not given (both)")],
    ...["both", "top", "bottom"].map((name) => [name, term("drainage", name)]),
  ];
  const which = ["borehole", "sample"].map((name) => fields.text(`/options/select/${name}`));
  return [
    dropZone(workspace, files, accepted, [[say("Try the example"), "oedometer-test.json"]]),
    sheets.length > 1 && sheetChoice(),
    files.length > 0 && [
      group(
        "/parameters/specimen",
        say("Specimen before loading"),
        specimen.map((name) => fields.number(`/parameters/${name}`, undefined, fromFile)),
        fields.choice("/parameters/drainage", faces),
      ),
      group(
        "/parameters/design",
        say("For OCR and the design cv"),
        fields.number("/parameters/in_situ_stress_kpa"),
        fields.number("/parameters/load_kpa", say("Design load")),
      ),
      !isJson(files) && readOptionFields(fields, which),
    ],
  ];
}

function sheetChoice() {
  const choose = (at) => {
    // Another specimen: the last one's values and picks are not its own.
    form = { parameters: {}, options: { ...form.options, select: { ...sheets[at].select } } };
    forgetAnswer();
    workspace.run();
  };
  const current = sheets.findIndex(
    (sheet) => JSON.stringify(sheet.select) === JSON.stringify(form.options.select),
  );
  const choice = select(
    "sheet",
    words("specimen"),
    sheets.map(({ name }, at) => [at, name]),
    current < 0 ? undefined : current,
    choose,
  );
  choice.classList.add("wide");
  return group("/sheet", say("The files hold {count} tests", { count: sheets.length }), choice);
}

function forgetAnswer() {
  result?.documents.close();
  result = null;
  workspace.cleared();
}

async function load(chosen, example, current) {
  const parameters = isJson(chosen) ? parseObject(await current(chosen[0].text())) : {};
  [files, isExample, sheets, form] = [chosen, example, [], { parameters, options: {} }];
  forgetAnswer();
  workspace.draw();
  try {
    await run(current);
  } catch (problem) {
    if (problem.errors?.[0]?.pointer !== "/options/select") throw problem;
    sheets = await current(sheetsInFiles());
    if (sheets.length < 2) throw problem;
    form.options.select = { ...sheets[0].select };
    await run(current);
  }
}

/** The tests of a delivery, each with what `options.select` needs to single it out. */
async function sheetsInFiles() {
  const { boreholes } = await ask({ path: "v1/imports", body: upload(files, {}) }).catch(() => ({
    boreholes: [],
  }));
  const found = boreholes.flatMap(({ name, oedometer_sheets: own }) =>
    own
      .filter(({ stages }) => stages.length)
      .map(({ sample, top_m: top }) => ({ borehole: name, sample, top })),
  );
  return found.map(({ borehole, sample, top }) => {
    // A sheet may spell its borehole differently from the log, so that is the last resort.
    const alike = found.filter((other) => other.sample === sample && other.top === top).length;
    const select = {
      sample: sample ?? undefined,
      top_m: top?.toString(),
      borehole: alike > 1 ? borehole : undefined,
    };
    return {
      name: [borehole, sample, top != null && `${shown("top_m", top)} m`]
        .filter(Boolean)
        .join(" · "),
      select,
    };
  });
}

async function run(current) {
  const answered = workspace.asking();
  const json = isJson(files);
  const body = json
    ? JSON.stringify(form.parameters)
    : upload(files, { parameters: form.parameters, options: readOptions(form.options) });
  const call = { path: PATH, body };
  const answer = await current(ask(call)).catch((problem) => {
    if (json) problem.errors = problem.errors.map(inForm);
    throw problem;
  });
  forgetAnswer();
  result = { answer, documents: new Documents(() => call, "oedometer-test") };
  // The files' stages take their picks by position.
  form.parameters.stages ??= answer.stages.map(() => ({}));
  answered();
}

function results() {
  if (result) return [isExample && invented(), testView(result, fields, workspace)];
  return welcome(
    say("Cc, yield stress and cv, with their constructions"),
    say("Drop the readings of a step-loading test."),
    say("Look over the e–log p curve, and each stage's root-time and log-time constructions."),
    say("Where you would draw a line otherwise, adjust its pick."),
  );
}
