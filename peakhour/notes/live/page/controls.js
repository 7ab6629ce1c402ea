// A control of an explorer. The explorer holds the value, and a slider only shows the stop nearest to it.
import { el, label } from "./dom.js";

/** @param {Value} value */
export const written = (value) => (typeof value === "number" ? String(Number(value.toPrecision(6))) : value);

/**
 * Where the stops are not evenly spaced, its own value counts them.
 * @param {{stops: number[], step?: number}} control @param {(value: number) => void} moved
 */
function slider({ stops, step }, moved) {
  const ends = step
    ? { min: stops[0], max: stops[stops.length - 1], step }
    : { min: 0, max: stops.length - 1, step: 1 };
  const input = el("input", { type: "range", ...ends });
  input.addEventListener("input", () => moved(step ? input.valueAsNumber : stops[input.valueAsNumber]));
  /** @param {Value} value */
  function show(value) {
    const gaps = stops.map((stop) => Math.abs(stop - Number(value)));
    input.value = String(step ? value : gaps.indexOf(Math.min(...gaps)));
    input.setAttribute("aria-valuetext", written(value));
  }
  return { input, show };
}

/**
 * @param {Control} control
 * @param {(value: Value) => void} moved
 * @param {((text: string) => void) | null} typed Without it, a slider only shows its number.
 * @returns {{element: HTMLElement, show: (value: Value) => void}}
 */
export function controlOf(control, moved, typed) {
  const box =
    control.kind === "choice"
      ? el("select", {}, ...control.options.map(([value, words]) => el("option", { value }, words)))
      : el("input", { type: "text", autocomplete: "off", spellcheck: "false", maxlength: 200 });
  const isNumber = control.kind === "slider" || control.kind === "entry";
  box.addEventListener("change", () => (isNumber ? typed?.(box.value) : moved(box.value)));
  const range = control.kind === "slider" ? slider(control, moved) : null;
  if (range) box.setAttribute("aria-label", `${control.label}, typed`);
  const reading = el("span", { class: "reading", "aria-hidden": "true" });
  const parts = [label(control.label, range?.input ?? box), range?.input ?? "", range && !typed ? reading : box];
  return {
    element: el("div", { class: `live-control ${control.kind}` }, ...parts),
    show(value) {
      box.value = reading.textContent = written(value);
      range?.show(value);
    },
  };
}
