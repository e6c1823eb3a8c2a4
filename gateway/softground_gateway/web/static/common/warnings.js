// Warnings grouped by kind, the gravest first, as documents/notices.py groups them for reports.

import { fold, h } from "./dom.js";
import { say, term } from "./words.js";

const SEVERITIES = ["critical", "caution", "note"];
const MOST_PLACES = 8;

/** A plan stored without severities has cautions. */
function severityOf({ severity = "caution" }) {
  return severity;
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return groups;
}

/** Lists of the warnings that share a code and a severity. */
export function grouped(warnings) {
  const rank = ([first]) => SEVERITIES.indexOf(severityOf(first));
  const kinds = groupBy(warnings, (warning) => `${warning.code} ${severityOf(warning)}`);
  return [...kinds.values()].sort((a, b) => rank(a) - rank(b));
}

function some(items) {
  const listed = items.slice(0, MOST_PLACES).join(say(", "));
  const more = items.length - MOST_PLACES;
  return more > 0 ? say("{listed} and {more} more", { listed, more }) : listed;
}

/** The boreholes, or the files with their rows, that warnings are about. */
function places(warnings) {
  const placed = warnings.filter(({ subject, file }) => subject || file);
  const byPlace = groupBy(placed, ({ subject, file }) => subject || file.split("/").at(-1));
  const named = [...byPlace].map(([file, own]) => {
    const rows = [...new Set(own.filter((one) => !one.subject && one.row).map(({ row }) => row))];
    if (rows.length > 1)
      return say("{file} (rows {rows})", { file, rows: some(rows.sort((a, b) => a - b)) });
    return rows.length ? say("{file} (row {row})", { file, row: rows[0] }) : file;
  });
  return named.length > 0 && h("small", {}, some(named));
}

function kind(id, warnings) {
  const [{ code }, severity] = [warnings[0], severityOf(warnings[0])];
  const [first, ...others] = [...groupBy(warnings, ({ message }) => message)].map(
    ([message, own]) => [message, " ", places(own)],
  );
  const count = warnings.length > 1 && ` × ${warnings.length}`;
  const rest = warnings.filter(({ message }) => message !== warnings[0].message);
  const more = say("{count} more of this kind", { count: rest.length });
  return h(
    "li",
    { title: code, "data-severity": severity },
    h("span", { class: `tag ${severity}` }, term("severity", severity), count),
    " ",
    first,
    others.length > 0 &&
      fold(
        `${id}-${code}-${severity}`,
        [more, " ", places(rest)],
        h(
          "ul",
          {},
          others.map((other) => h("li", {}, other)),
        ),
      ),
  );
}

/** Every kind is in view; only its other wordings are folded away. */
export function warningList(id, warnings) {
  if (!warnings.length) return null;
  return h(
    "div",
    { id, class: "warnings" },
    h("strong", {}, say("Warnings ({count})", { count: warnings.length })),
    h(
      "ul",
      {},
      grouped(warnings).map((own) => kind(id, own)),
    ),
  );
}

/** How many there are, in the colour of the gravest. */
export function warningCount(warnings) {
  if (!warnings.length) return null;
  const severity = severityOf(grouped(warnings)[0][0]);
  return h(
    "span",
    { class: `tag ${severity}`, title: term("severity", severity) },
    warnings.length,
  );
}
