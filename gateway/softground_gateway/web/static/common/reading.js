// How the files were read, and the options that settle what a file leaves ambiguous.

import { fold, h, hint, sentence } from "./dom.js";
import { group } from "./fields.js";
import { table, tableRow } from "./tables.js";
import { heading, say, words } from "./words.js";

const MOST_ROW_NUMBERS = 12;
const ENCODINGS = [
  "utf-8",
  "utf-16",
  "cp932",
  "euc-jp",
  "cp1250",
  "cp1251",
  "cp1252",
  "gbk",
  "cp949",
];

function formatName(format) {
  const names = {
    "text-table": say("Text table"),
    workbook: say("Workbook"),
    ags3: "AGS3",
    ags4: "AGS4",
    "boring-log": say("Boring log"),
    "soil-test-list": say("Soil-test list"),
    "oedometer-sheet": say("Oedometer sheet"),
    ignored: say("Not read"),
  };
  return names[format] ?? format;
}

function columnRow({ column, header, field, unit, unit_assumed: assumed, factor, note }) {
  const guess = assumed && h("span", { class: "tag assumed" }, say("assumed"));
  const scaled = factor != null && factor !== 1 && ` × ${+factor.toPrecision(6)}`;
  const meaning = field ? heading(field) : h("span", { class: "tag assumed" }, say("ignored"));
  return tableRow([column, header, meaning, [unit, scaled, " ", guess], note && sentence(note)]);
}

function fileReading(reading, at) {
  const ignored = reading.columns.filter(({ field }) => !field).length;
  const { skipped_rows: skipped } = reading;
  const facts = [
    [formatName(reading.format), reading.version].filter(Boolean).join(" "),
    reading.encoding,
    reading.decimal === "," && say("decimal comma"),
    reading.transposed && say("records in columns"),
    reading.rows_read > 0 && say("{count} rows", { count: reading.rows_read }),
  ];
  const title = [
    h("b", {}, reading.file),
    ` ${facts.filter(Boolean).join(" · ")} `,
    ignored > 0 &&
      h("span", { class: "tag assumed" }, say("columns ignored: {ignored}", { ignored })),
  ];
  const note = reading.note && hint(reading.note);
  const rows =
    skipped.slice(0, MOST_ROW_NUMBERS).join(", ") + (skipped.length > MOST_ROW_NUMBERS ? " …" : "");
  if (!reading.columns.length && !skipped.length) return h("div", { class: "plain" }, title, note);
  const headings = [
    words("column"),
    words("header"),
    say("Read as"),
    say("Unit in the file"),
    words("note"),
  ];
  return fold(`reading-${at}`, title, [
    note,
    skipped.length > 0 && hint(`${words("skipped_rows")}: ${rows}`),
    reading.columns.length > 0 &&
      table(reading.file, headings, reading.columns.map(columnRow), "prose"),
  ]);
}

export function readings(list) {
  const files = list.map(fileReading);
  return files.length > 4
    ? fold("readings", say("{count} files", { count: files.length }), files)
    : files;
}

/** Edits `/options`. `columns` is kept as a list of pairs while it is typed; see `readOptions`. */
export function readOptionFields(fields, ...more) {
  const automatic = [undefined, say("Automatic")];
  const renaming = (at) => [
    fields.text(`${at}/from`, say("Header or letter in the file")),
    fields.text(`${at}/to`, say("Read as this header; empty to ignore")),
  ];
  const options = group(
    "/options",
    say("For a file that was misread"),
    fields.choice("/options/encoding", [
      automatic,
      ...ENCODINGS.map((name) => [name, name === "cp932" ? "Shift_JIS" : name]),
    ]),
    fields.choice("/options/decimal", [automatic, [".", "1.5"], [",", "1,5"]]),
    fields.text("/options/sheet"),
    more,
    fields.list("/options/columns", words("column"), renaming, () => ({})),
  );
  return fold("read-options", say("Reading options"), options);
}

export function readOptions({ columns = [], ...others }) {
  const pairs = columns.filter(({ from }) => from).map(({ from, to }) => [from, to ?? null]);
  return { ...others, columns: Object.fromEntries(pairs) };
}
