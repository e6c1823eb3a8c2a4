// The page's language: its own texts, and the names and units of the API's fields. The gateway
// serves them from the catalogues, glossaries and table of units that the documents use.

const loaded = {};
const asked = new URLSearchParams(location.search).get("lang");
let current = (asked ?? stored() ?? navigator.language).startsWith("ja") ? "ja" : "en";
let subject = "site";
// Both at once, so that the language can be changed while the server is out of reach.
await Promise.all(
  ["en", "ja"].map(async (lang) => {
    loaded[lang] = await (await fetch(`web/words/${lang}.json`)).json();
  }),
);

function stored() {
  try {
    return localStorage.getItem("softground-language");
  } catch {
    return null; // The browser blocks storage.
  }
}

export function language() {
  return current;
}

export function setLanguage(chosen) {
  current = chosen;
  if (asked) history.replaceState(null, "", `?lang=${chosen}${location.hash}`);
  try {
    localStorage.setItem("softground-language", chosen);
  } catch {
    // The choice then lasts until the page is left.
  }
}

/** A name can mean one thing in a site and another in a plan. */
export function setSubject(name) {
  subject = name;
}

function glossary() {
  const { subjects } = loaded[current];
  return subjects[subject] ?? subjects.language;
}

/** `table[key]`, for a key that may be the user's own word, such as "constructor". */
function entry(table, key) {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

function filled(context, text, values) {
  const translated = entry(loaded[current].texts[context], text) ?? text;
  return translated.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/** A text in the page's language, with its `{values}` filled in. `text` must be a literal. */
export function say(text, values) {
  return filled("page", text, values);
}

/** For English that needs other Japanese here than elsewhere. */
export function sayIn(context, text, values) {
  return filled(`page/${context}`, text, values);
}

/** As `split_unit` in language/units.py. */
function split(field) {
  for (const [ending, unit] of Object.entries(loaded[current].endings)) {
    const stem = field.slice(0, -ending.length);
    if (field.endsWith(ending) && !stem.endsWith("_per")) return [stem, unit];
  }
  return [field, ""];
}

/** A field's unit as the table of units has it, whatever the language. */
export function unitOf(field) {
  return entry(glossary().units, field) ?? split(field)[1];
}

export function unit(field) {
  return glossary().unitNames[unitOf(field)];
}

/** A field's name in words, without its unit. */
export function words(field) {
  const { labels } = glossary();
  const [stem] = split(field);
  const plain = stem.replaceAll("_", " ");
  return (
    entry(labels, field) ?? entry(labels, stem) ?? plain.charAt(0).toUpperCase() + plain.slice(1)
  );
}

export function heading(field, text = words(field)) {
  return unit(field) ? `${text} (${unit(field)})` : text;
}

/** One of the API's own words in a field, such as `measured` in `source`. */
export function term(field, word) {
  return entry(entry(glossary().terms, field), word) ?? word;
}
