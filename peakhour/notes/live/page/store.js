// Her work in the browser's storage, or in memory where that is refused. The 1 in each key is the format's version.
// An attempt is a key of its own, with no value, so two tabs never write over each other's.

const ATTEMPT = "peakhour:1:attempt:";
const DRAFT = "peakhour:1:draft:";

/** @type {Map<string, string>} */
const unsaved = new Map();

/** @template T @param {(storage: Storage) => T} use */
function stored(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

/** @param {string} key @param {string} value */
function keep(key, value) {
  if (stored((storage) => storage.setItem(key, value)) === null) unsaved.set(key, value);
  else unsaved.delete(key);
}

export const trouble = () =>
  unsaved.size
    ? "This browser refuses to store more, so your latest work is kept only while this page is open. Export your attempts."
    : "";

const keys = () => [...(stored(Object.keys) ?? []), ...unsaved.keys()];

/** The rows of the file of attempts. */
export function attempts() {
  return keys()
    .filter((key) => key.startsWith(ATTEMPT))
    .map((key) => key.slice(ATTEMPT.length));
}

/** @param {string[]} rows */
export function add(rows) {
  for (const row of rows) keep(ATTEMPT + row, "");
}

/** What she has typed there, and not yet had marked. @param {string} place */
export const draft = (place) => unsaved.get(DRAFT + place) ?? stored((storage) => storage.getItem(DRAFT + place));

/** @param {string} place @param {string | null} text */
export function keepDraft(place, text) {
  if (text !== null) return keep(DRAFT + place, text);
  unsaved.delete(DRAFT + place);
  stored((storage) => storage.removeItem(DRAFT + place));
}

/** Drops the unmarked answers to these exercises, or to all. @param {string[] | null} exercises */
export function dropAnswers(exercises) {
  const starts = (exercises?.map((key) => `${key}:`) ?? [""]).map((each) => `${DRAFT}answer:${each}`);
  for (const key of keys()) if (starts.some((each) => key.startsWith(each))) keepDraft(key.slice(DRAFT.length), null);
}

/** Calls when another tab may have changed that draft. @param {() => string} place @param {() => void} action */
export function whenDrafted(place, action) {
  addEventListener("storage", (event) => event.key === DRAFT + place() && action());
  addEventListener("pageshow", (event) => event.persisted && action());
}

/** It has "added" after each new attempt, and "standing" when the exercises should show how she left them. */
export const news = new EventTarget();

/** Sends her attempts with the request, and keeps the new ones. @param {Ask} ask @param {object} request */
export async function withAttempts(ask, request) {
  const reply = await ask({ ...request, events: attempts() });
  add(reply.events ?? []);
  if (reply.events?.length) news.dispatchEvent(new Event("added"));
  return reply;
}
