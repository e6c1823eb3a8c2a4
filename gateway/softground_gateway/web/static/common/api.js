// Calls to the gateway. Addresses are relative, so the page also works under a proxy's prefix.

import { askForKey, authorization, hasKey } from "./key.js";
import { language, say } from "./words.js";

/** Of each answer and problem: the language of its sentences, and the call that gave it. */
const origins = new WeakMap();
/** Refusals that the same call is sure to meet again, and that start no work. */
const REPEATABLE = [404, 413, 415, 422];

/** An RFC 9457 problem. Status 0 is one that the page met by itself. */
export class Problem extends Error {
  constructor({ status = 0, detail, errors, code, request_id: requestId }) {
    super(detail);
    Object.assign(this, { status, code, requestId, errors: errors ?? [] });
    origins.set(this, { lang: language() });
  }
}

/** The response to `{path, body}`: a GET without a body, else a POST of JSON text or a form. */
export async function send({ path, body, method = body ? "POST" : "GET" }, query = {}) {
  const lang = language();
  if (path.startsWith("v1/")) query = { ...query, lang };
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null));
  for (;;) {
    const sent = authorization();
    const headers = { Accept: "application/json" };
    if (sent) headers.Authorization = sent;
    if (typeof body === "string") headers["Content-Type"] = "application/json";
    const address = String(search) ? `${path}?${search}` : path;
    const response = await fetch(address, { method, headers, body }).catch(() => {
      throw unreachable(body);
    });
    if (response.ok) return response;
    const tryAgain =
      response.status === 401 && (sent !== authorization() || (await askForKey(hasKey())));
    if (tryAgain) continue;
    const problem = await problemOf(response);
    origins.set(problem, {
      lang,
      call: REPEATABLE.includes(problem.status) && { path, body, method },
    });
    throw problem;
  }
}

export async function ask(call, query) {
  const lang = language();
  const response = await send(call, query);
  const answer = await response.json().catch(() => {
    throw unreachable();
  });
  origins.set(answer, { lang, call });
  return answer;
}

export function isInOtherLanguage(answer) {
  return origins.has(answer) && origins.get(answer).lang !== language();
}

/** Asks for an answer again in the page's language, and puts that in its place. */
export async function reword(answer) {
  const origin = origins.get(answer);
  origin.lang = language(); // Also if this fails, so that it is not asked for without end.
  Object.assign(answer, await ask(origin.call));
}

/** The same problem in the page's language, or null where it cannot be met again safely. */
export async function reworded(problem) {
  const { call } = origins.get(problem);
  const fresh = call && (await send(call).catch((refusal) => refusal));
  if (!(fresh instanceof Problem)) return null;
  // A task may have moved the pointers to where its form has those fields.
  for (const [at, error] of fresh.errors.entries())
    error.pointer = problem.errors[at]?.pointer ?? error.pointer;
  return fresh;
}

/** A multipart form of files and JSON parts. */
export function upload(files, parts) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  for (const [name, value] of Object.entries(parts)) form.append(name, JSON.stringify(value));
  return form;
}

function unreachable(body) {
  // A browser will not send a file that was saved again after it was chosen.
  const detail =
    body instanceof FormData
      ? say(
          "The server cannot be reached. If a file has changed since you chose it, choose it again.",
        )
      : say("The server cannot be reached.");
  return new Problem({ detail, code: "unreachable" });
}

async function problemOf(response) {
  // A proxy in front of the gateway may answer with a page of its own.
  const body = await response.json().catch(() => ({}));
  return new Problem({ detail: `HTTP ${response.status}`, ...body, status: response.status });
}
