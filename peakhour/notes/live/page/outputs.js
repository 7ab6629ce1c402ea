// Shows what a cell gives: anew, or in the place of its still version.
import { animationOf } from "./animation.js";
import { canvas } from "./chart.js";
import { el, literal, typeset, whenNear } from "./dom.js";
import { exerciseIn, markOf } from "./exercise.js";
import { explorerOf } from "./explorer.js";
import { unfold } from "./steps.js";

/** @param {Output} output @param {Ask} ask Its requests are about this output. @returns {HTMLElement | string} */
export function outputOf(output, ask) {
  switch (output.kind) {
    case "explorer":
      return explorerOf(output, ask).element;
    case "animation":
      return animationOf(output, ask);
    case "exercise":
      return exerciseIn(output, ask, el("div"));
    case "mark":
      return markOf(output);
    case "document":
      return typeset(output.html);
    case "formula":
      return typeset(el("div", {}, `\\[${output.tex}\\]`).innerHTML);
    case "chart": {
      const chart = canvas();
      chart.show(output.chart);
      return chart.element;
    }
    case "steps": {
      const steps = output.html.map((html, k) => el("div", { class: k ? "step" : "" }, typeset(html)));
      const derivation = el("div", { class: "derived" }, ...steps);
      unfold(derivation);
      return derivation;
    }
    default:
      return literal(output.text, output.kind === "error" ? "live-reply wrong" : "");
  }
}

/** @param {Ask} ask @param {{cell: number, index: number, edits?: object}} origin @returns {Ask} */
export const about = (ask, origin) => (request, idle) => ask({ ...request, origin }, idle);

/** The printed figures of each explorer and animation in the cell. @param {HTMLElement} cell */
function stills(cell) {
  /** @type {Element[][]} */
  const groups = [];
  for (const figure of cell.querySelectorAll("figure:has([data-still])")) {
    if (figure.querySelector('[data-still="0"]')) groups.push([]);
    groups.at(-1)?.push(figure);
  }
  return groups;
}

/** They are folded away and not removed, since the text may refer to them. @param {Element[]} figures */
function folded(figures) {
  const numbers = figures.map((figure) => figure.querySelector("figcaption b")?.textContent?.replace(/\.$/, ""));
  const fold = el("details", {}, el("summary", {}, `As printed: ${numbers.join(", ")}`), ...figures);
  fold.open = figures.some((figure) => figure.id === location.hash.slice(1));
  return fold;
}

/** @param {HTMLElement} cell @param {(Widget & {index: number})[]} widgets @param {Ask} askPython */
export function enliven(cell, widgets, askPython) {
  const questions = [...cell.querySelectorAll("div.exercise")];
  const groups = stills(cell);
  for (const widget of widgets) {
    const ask = about(askPython, { cell: Number(cell.dataset.cell), index: widget.index });
    const question = widget.kind === "exercise" && /** @type {HTMLElement | undefined} */ (questions.shift());
    const figures = widget.kind !== "exercise" && groups.shift();
    const after = question ? question.nextElementSibling : null;
    const made = question
      ? exerciseIn(widget, ask, question, after?.matches(".worked") ? [after] : [])
      : /** @type {HTMLElement} */ (outputOf(widget, ask));
    if (figures) {
      figures[0].before(made);
      made.after(folded(figures));
    } else if (!question) cell.append(made);
    whenNear(made, () => ask({ do: "wake" }, true).catch(() => {}));
  }
}
