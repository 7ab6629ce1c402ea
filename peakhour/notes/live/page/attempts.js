// Her progress, and the ways to export, import and reset her attempts.
import { button, cause, el, label, latest, row } from "./dom.js";
import * as store from "./store.js";

const LARGEST = 2e6;
const KEPT =
  "Your attempts are kept in this browser, and nothing is sent anywhere. To carry them to another browser or to " +
  "JupyterLab, export them, and import the file there or put it beside the lessons.";

/** @param {Course["lessons"][0]} lesson @param {Standing} standing */
function lineOf({ page, title, exercises }, standing) {
  const solved = exercises.filter((key) => standing[key]?.isSolved).length;
  const open = exercises.filter((key) => standing[key]?.isTried).length - solved;
  const words = `${solved} of ${exercises.length}${solved === exercises.length ? " ✓" : ""}${open ? `, ${open} more tried` : ""}`;
  return el("tr", {}, el("td", {}, el("a", { href: `${page}.html` }, title)), el("td", {}, words));
}

/** @param {File} file @returns {Promise<string>} */
function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(new Error("That file cannot be read."));
    reader.readAsDataURL(file);
  });
}

/** @param {Course} course @param {string} page @param {Ask} ask */
export function attemptsOf(course, page, ask) {
  const lessons = course.lessons.filter((lesson) => lesson.exercises.length);
  const lines = el("tbody");
  const said = el("p", { role: "status" });
  const file = el("input", {
    type: "file",
    accept: ".json,application/json",
    hidden: "",
    "aria-label": "A file of attempts",
  });
  const options = lessons.map((lesson) => el("option", { value: lesson.page }, lesson.title));
  const which = el("select", {}, ...options, el("option", { value: "" }, "The whole course"));
  which.value = lessons.some((lesson) => lesson.page === page) ? page : "";

  async function count() {
    /** @type {Standing} */
    const standing = (await store.withAttempts(ask, { do: "standing" })).exercises;
    lines.replaceChildren(...lessons.map((lesson) => lineOf(lesson, standing)));
    return standing;
  }

  const restore = async () => store.news.dispatchEvent(new CustomEvent("standing", { detail: await count() }));

  /** @param {() => Promise<string>} work */
  const told = (work) => async () => {
    said.textContent = `${await work().catch(cause)} ${store.trouble()}`;
  };

  async function save() {
    const { name, text } = await store.withAttempts(ask, { do: "export" });
    el("a", { href: URL.createObjectURL(new Blob([text], { type: "application/json" })), download: name }).click();
    return `Your attempts are in ${name}, among your downloads.`;
  }

  async function load() {
    const chosen = file.files?.[0];
    file.value = "";
    if (!chosen) return "";
    if (chosen.size > LARGEST) return `That file is over ${LARGEST / 1e6} MB, and nothing was imported.`;
    const { refusal, words } = await store.withAttempts(ask, { do: "import", content: await base64(chosen) });
    if (!refusal) await restore();
    return refusal ?? words;
  }

  async function reset() {
    const isSure = afresh.textContent !== "Start afresh";
    afresh.textContent = isSure ? "Start afresh" : "Yes, start afresh";
    if (!isSure)
      return "That hides your attempts so far for good: an import does not bring them back. Press it again if you are sure.";
    const exercises = lessons.find((lesson) => lesson.page === which.value)?.exercises ?? null;
    await store.withAttempts(ask, { do: "reset", exercises });
    store.dropAnswers(exercises);
    await restore();
    return "You start afresh. Code that you have edited stays, until you restore the original.";
  }

  const afresh = button("Start afresh", told(reset));
  const heads = el("tr", {}, el("th", {}, "Lesson"), el("th", {}, "Exercises solved"));
  const element = el(
    "details",
    { class: "live-widget live-attempts" },
    el("summary", {}, "Your attempts: progress, export and import"),
    el("p", {}, KEPT),
    row(
      button("Export", told(save), true),
      button("Import", () => file.click()),
      file,
    ),
    row(label("Reset", which), which, afresh),
    said,
    el("table", { class: "table" }, el("thead", {}, heads), lines),
  );
  const recount = latest(async () => void (element.open && (await count().catch(() => {}))));
  which.addEventListener("change", () => (afresh.textContent = "Start afresh"));
  file.addEventListener("change", told(load));
  element.addEventListener("toggle", recount);
  store.news.addEventListener("added", recount);
  return { element, restore };
}
