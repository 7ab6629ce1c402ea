// Brings a page of the book to life once Python has started. Until then, and if it does not, the page stays as it is.
import { attemptsOf } from "./attempts.js";
import { el } from "./dom.js";
import { editorIn } from "./editor.js";
import { enliven } from "./outputs.js";
import { Python } from "./python.js";
import { unfold } from "./steps.js";

const LIVE =
  "This book is live: Python runs in your browser, and nothing that you type leaves your machine. The answers ship " +
  "with the page, so this is practice and not an exam.";

/** @param {string} name */
async function json(name) {
  const response = await fetch(new URL(name, import.meta.url), { cache: "no-cache" });
  if (!response.ok) throw new Error(`${name} did not arrive (error ${response.status})`);
  return response.json();
}

/** A notice that stays in view wherever she reads. */
function notice() {
  const [words, bar] = [el("span", { role: "status" }), el("progress", { "aria-label": "Loading" })];
  const element = el("div", { class: "live-notice", hidden: "" }, words, bar);
  document.body.append(element);
  return (/** @type {string} */ text, share = Number.NaN) => {
    element.hidden = !text;
    if (words.textContent !== text) words.textContent = text;
    if (Number.isNaN(share)) bar.removeAttribute("value");
    else bar.value = share;
  };
}

/** Keeps what she is reading where it is, while the page above it grows. @param {() => void} change */
function inPlace(change) {
  const lasting = [
    ...document.querySelectorAll("article section > :is(p, h2, h3, ul, ol, figure, .derived, [data-cell])"),
  ];
  const anchor = scrollY > 0 ? lasting.find((each) => each.getBoundingClientRect().top >= 0) : undefined;
  const before = anchor?.getBoundingClientRect().top ?? 0;
  change();
  if (anchor) scrollBy({ top: anchor.getBoundingClientRect().top - before, behavior: "instant" });
}

/** @param {HTMLElement} line The page's line about its state. */
export async function start(line) {
  const page = line.dataset.page ?? "";
  /** @type {[Course, Plan]} */
  const [course, plan] = await Promise.all([
    json("course.json"),
    page ? json(`lessons/${page}.json`) : { lesson: { cells: {} }, live: {}, still: {} },
  ]);
  line.textContent = "Python is starting, for the sliders and the marking. Read on meanwhile.";
  const say = notice();
  const python = new Python(plan.lesson, say);
  /** @type {(() => void)[]} */
  const folds = [];
  inPlace(() => folds.push(...[...document.querySelectorAll("article .derived")].map(unfold)));
  await python.start().catch((error) => {
    say("");
    for (const undo of folds) undo();
    throw error;
  });
  const attempts = attemptsOf(course, page, python.ask);
  inPlace(() => {
    line.textContent = LIVE;
    line.after(attempts.element);
    document.documentElement.classList.add("live");
    if (plan.blank) {
      const last = [...document.querySelectorAll("article section")].pop();
      last?.append(el("div", { "data-cell": plan.blank }));
    }
    for (const cell of document.querySelectorAll("article [data-cell]")) {
      if (!(cell instanceof HTMLElement)) continue;
      const number = cell.dataset.cell ?? "";
      const { label, needs, widgets } = plan.live[number] ?? { widgets: [] };
      if (number in plan.still && cell.children.length)
        cell.append(el("p", { class: "live-still" }, plan.still[number]));
      enliven(cell, widgets, python.ask);
      if (label) editorIn(cell, { label, needs }, plan.lesson.cells[number], page, python);
    }
    fitFormulas();
  });
  await attempts.restore().catch(console.warn);
}
