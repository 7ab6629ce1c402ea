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

/**
 * The printed figures of an explorer are folded away, since the text may refer to them.
 * @param {HTMLElement} cell @param {(Widget & {index: number})[]} widgets @param {Ask} askPython
 */
export function enliven(cell, widgets, askPython) {
  const questions = [...cell.querySelectorAll("div.exercise")];
  const figures = [...cell.querySelectorAll("figure")];
  for (const widget of widgets) {
    const ask = about(askPython, { cell: Number(cell.dataset.cell), index: widget.index });
    const question = widget.kind === "exercise" && /** @type {HTMLElement | undefined} */ (questions.shift());
    const after = question ? question.nextElementSibling : null;
    const made = question
      ? exerciseIn(widget, ask, question, after?.matches(".derived") ? [after] : [])
      : /** @type {HTMLElement} */ (outputOf(widget, ask));
    if (!question) cell.append(made);
    whenNear(made, () => ask({ do: "wake" }, true).catch(() => {}));
  }
  if (figures.length && widgets.some((widget) => widget.kind !== "exercise")) {
    const numbers = figures.map((figure) => figure.querySelector("figcaption b")?.textContent?.replace(/\.$/, ""));
    const fold = el("details", {}, el("summary", {}, `As printed: ${numbers.join(", ")}`), ...figures);
    fold.open = figures.some((figure) => figure.matches(":target"));
    cell.append(fold);
  }
}
