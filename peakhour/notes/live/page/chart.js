// Draws a chart at the width that it has, so that its words keep their size on any screen.
import { el, svg } from "./dom.js";
import { drawn, POINT, sample } from "./inks.js";

/** In pixels: the narrowest panel, the column of its vertical label, room for its last tick, and a letter and a line of its type. */
const [NARROWEST, SIDE, OVERHANG, LETTER, LINE] = [235, 28, 14, 6.6, 14];

/** @param {string} text */
const widthOf = (text) => LETTER * Math.max(...text.split("\n").map((line) => line.length));

/** @param {Pair} limits @param {number} start @param {number} end @returns {(value: number) => number} */
function scale([low, high], start, end, isLogarithmic = false) {
  const turn = isLogarithmic ? Math.log : Number;
  return (value) => start + ((end - start) * (turn(value) - turn(low))) / (turn(high) - turn(low));
}

/** Centred on y. @param {string} text @param {number} x @param {number} y @param {string} anchor */
function words(text, x, y, anchor, kind = "") {
  const lines = text.split("\n");
  const spans = lines.map((line, k) => svg("tspan", { x, y: y + 4 + LINE * (k - (lines.length - 1) / 2) }, line));
  return svg("text", { "text-anchor": anchor, class: kind }, ...spans);
}

/** Each moves as little as keeps it in the frame and off the ones before. @param {Note[]} notes @param {number[]} frame */
function placed(notes, [left, top, right, bottom]) {
  /** @type {number[][]} */
  const taken = [];
  return notes.map(({ text, at, offset }) => {
    const [halfWidth, halfHeight] = [widthOf(text) / 2, (LINE * text.split("\n").length) / 2];
    const side = Math.sign(offset[0]);
    const x = Math.max(left + halfWidth, Math.min(right - halfWidth, at[0] + POINT * offset[0] + side * halfWidth));
    const tries = [0, -1, 1, -2, 2, -3, 3].map((step) =>
      Math.max(top + halfHeight, Math.min(bottom - halfHeight, at[1] - POINT * offset[1] + step * LINE)),
    );
    const isFree = (/** @type {number} */ y) =>
      taken.every(([u, v, w, h]) => Math.abs(u - x) >= w + halfWidth || Math.abs(v - y) >= h + halfHeight - 1);
    const y = tries.find(isFree) ?? tries[0];
    taken.push([x, y, halfWidth, halfHeight]);
    return words(text, x - side * halfWidth, y, ["end", "middle", "start"][side + 1], "note");
  });
}

/** @param {Panel} panel @param {(x: number) => number} x @param {(y: number) => number} y @param {number[]} frame */
function axes(panel, x, y, [left, top, right, bottom]) {
  const fits = (/** @type {Tick[]} */ ticks) =>
    ticks.slice(1).every(([at, text], k) => {
      const [before, other] = ticks[k];
      return Math.abs(x(at) - x(before)) > (widthOf(text) + widthOf(other)) / 2 + 10;
    });
  const roomy = panel.across.find(fits);
  // Names that have no room side by side are broken at their spaces.
  const across = roomy ?? panel.across[panel.across.length - 1].map(([at, text]) => [at, text.replaceAll(" ", "\n")]);
  const ticks = /** @type {Tick[]} */ (across);
  const d = [
    `M${left},${top}V${bottom}H${right}`,
    ...ticks.map(([at]) => `M${x(at)},${bottom}v4`),
    ...panel.upward.map(([at]) => `M${left},${y(at)}h-4`),
  ];
  const lines = Math.max(1, ...ticks.map(([, text]) => text.split("\n").length));
  /** @param {number} centre @param {string} text */
  const inward = (centre, text) => Math.min(centre, right + OVERHANG - 3 - widthOf(text) / 2);
  const parts = [
    svg("path", { d: d.join(""), fill: "none", stroke: "#111", "shape-rendering": "crispEdges" }),
    ...ticks.map(([at, text]) =>
      words(text, inward(x(at), text), bottom + 6 + (LINE * text.split("\n").length) / 2, "middle"),
    ),
    ...panel.upward.map(([at, text]) => words(text, left - 6, y(at), "end")),
  ];
  return { parts, below: 8 + LINE * lines };
}

/** The room for the vertical ticks of these panels. @param {Panel[]} panels */
const marginOf = (panels) =>
  8 + Math.max(26, ...panels.flatMap(({ upward }) => upward.map(([, text]) => widthOf(text))));

/** @param {Panel} panel @param {number} room @param {number} height @param {number} margin */
function panelOf(panel, room, height, margin) {
  const width = panel.isPicture ? room : room - SIDE;
  const left = panel.isPicture ? 0 : margin;
  const frame = [left, 6, width - (panel.isPicture ? 0 : OVERHANG), height];
  const x = scale(panel.limits[0], left, frame[2], panel.logarithmic);
  const y = scale(panel.limits[1], height, frame[1]);
  const points = (/** @type {Run} */ [xs, ys]) =>
    xs.map((each, k) => {
      const pair = [x(each ?? Number.NaN), y(ys[k] ?? Number.NaN)];
      return pair.every(Number.isFinite) ? pair.map((own) => Math.round(10 * own) / 10).join() : null;
    });
  const layer = (/** @type {string} */ kind) =>
    panel.marks.flatMap((mark) => (mark.kind === kind && "runs" in mark ? drawn(mark, mark.runs.map(points)) : []));
  const inside = { x: left, y: frame[1], width: frame[2] - left, height: height - frame[1] };
  const marks = svg("svg", { ...inside, viewBox: Object.values(inside).join(" ") }, ...layer("area"), ...layer("line"));
  const notes = panel.marks
    .filter((mark) => mark.kind === "note")
    .map((note) => ({ ...note, at: /** @type {Pair} */ ([x(note.at[0] ?? Number.NaN), y(note.at[1] ?? Number.NaN)]) }))
    .filter(({ text, at }) => text && at[0] > left - 1 && at[0] < frame[2] + 1 && at[1] > 5 && at[1] < height + 1);
  const { parts, below } = panel.isPicture ? { parts: [], below: 2 } : axes(panel, x, y, frame);
  const picture = svg(
    "svg",
    { width, height: height + below },
    marks,
    ...parts,
    ...placed(notes, [left + 2, 0, width - (panel.isPicture ? 0 : 8), height]),
  );
  const upward = panel.isPicture
    ? ""
    : el("div", { class: "ylabel", style: `width: ${SIDE}px; height: ${height}px` }, panel.ylabel);
  const indent = `padding-left: ${panel.isPicture ? 0 : SIDE + 8}px`;
  return el(
    "div",
    { class: "live-panel" },
    el("div", { class: "title", style: indent }, panel.title),
    el("div", { class: "plot" }, upward, picture),
    el("div", { style: indent }, panel.isPicture ? "" : panel.xlabel),
  );
}

/** An element, and a function that draws a chart in it. Without a chart it keeps its place, blank. */
export function canvas() {
  const element = el("div", { class: "live-chart", role: "img" });
  /** @type {Scene | undefined} */
  let scene;
  let width = 0;

  function draw() {
    if (!scene || !width) return;
    const most = Math.max(1, Math.min(scene.columns, Math.floor(width / NARROWEST)));
    const rows = Math.ceil(scene.panels.length / most);
    const columns = Math.ceil(scene.panels.length / rows);
    const room = Math.floor(width / columns);
    const height = rows > 1 ? 165 : room > 500 ? 250 : 205;
    const panels = scene.panels.map((panel, k, all) => {
      const stacked = all.filter((other, j) => !other.isPicture && j % columns === k % columns);
      return panelOf(panel, room, height, marginOf(stacked));
    });
    const legend = scene.legend.map((entry) => el("span", {}, sample(entry), entry.label));
    element.setAttribute("aria-label", scene.description);
    element.replaceChildren(
      el("div", { class: "panels", style: `grid-template-columns: repeat(${columns}, ${room}px)` }, ...panels),
      el("div", { class: "legend" }, ...legend),
    );
  }

  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width === width) return;
    width = contentRect.width;
    requestAnimationFrame(draw);
  }).observe(element);

  /** @param {Scene | null} chart */
  function show(chart) {
    element.style.visibility = chart ? "" : "hidden";
    scene = chart ?? scene;
    if (chart) draw();
  }
  return { element, show };
}
