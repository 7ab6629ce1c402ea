// How a line or an area looks: matplotlib's dashes, markers and hatchings, in SVG.
import { svg } from "./dom.js";

/** Pixels to a printer's point. */
export const POINT = 1.25;

/** In widths of the line. @type {Record<string, number[]>} */
const DASHES = { "--": [3.7, 1.6], "-.": [6.4, 1.6, 1, 1.6], ":": [1, 1.65] };

/** @param {number} r */
const disc = (r) => `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;

/** Outlines about the origin. @type {Record<string, string>} */
const MARKERS = {
  o: disc(4),
  ".": disc(2.2),
  s: "m-4,-4h8v8h-8z",
  D: "m0,-5l5,5l-5,5l-5,-5z",
  "^": "m0,-5l5,9h-10z",
  v: "m0,5l5,-9h-10z",
};

const RISING = "M-1,13L13,-1M-1,1L1,-1M11,13L13,11";
const FALLING = "M-1,-1L13,13M-1,11L1,13M11,-1L13,1";
/** Strokes in a tile of 12 by 12. @type {Record<string, string>} */
const HATCHES = {
  "/": RISING,
  "\\": FALLING,
  x: RISING + FALLING,
  "|": "M6,0V12",
  "-": "M0,6H12",
  "+": "M6,0V12M0,6H12",
  ".": `M3,3${disc(0.7)}M9,9${disc(0.7)}`,
  o: `M6,6${disc(3)}`,
};

/** @param {string} colour */
const known = (colour) => (CSS.supports("color", colour) ? colour : "#777777");

const definitions = svg("svg", { width: 0, height: 0, "aria-hidden": "true", style: "position: absolute" });
/** @type {Map<string, string>} */
const patterns = new Map();

/** @param {AreaLook} look */
function areaPaint({ colour, hatch }) {
  const face = `color-mix(in srgb, ${known(colour)} 45%, white)`;
  const edge = `color-mix(in srgb, ${known(colour)} 70%, black)`;
  if (hatch && !patterns.has(colour + hatch)) {
    const id = `live-hatch-${patterns.size}`;
    const side = 20 / hatch.length;
    const d = [...new Set(hatch)].map((sign) => HATCHES[sign] ?? HATCHES.o).join("");
    const tile = { id, width: side, height: side, viewBox: "0 0 12 12", patternUnits: "userSpaceOnUse" };
    const strokes = svg("path", { d, fill: "none", stroke: edge, "stroke-width": 10 / side });
    definitions.append(svg("pattern", tile, svg("rect", { width: 12, height: 12, fill: face }), strokes));
    document.body.append(definitions);
    patterns.set(colour + hatch, `url(#${id})`);
  }
  return { fill: patterns.get(colour + hatch) ?? face, stroke: edge, "stroke-width": 0.6 };
}

/**
 * @param {Look} look
 * @param {(string | null)[][]} runs The points of each line or polygon, as "x,y". A gap is null.
 * @param {(string | null)[]} marked The points that get the line's marker.
 */
export function drawn(look, runs, marked = runs.flat()) {
  const paths = runs.map((run) => run.map((point, k) => (point ? (run[k - 1] ? "L" : "M") + point : "")).join(""));
  if (look.kind === "area") return paths.filter(Boolean).map((d) => svg("path", { d: `${d}Z`, ...areaPaint(look) }));
  const width = POINT * look.width;
  const stroke = {
    fill: "none",
    stroke: known(look.colour),
    "stroke-width": width,
    "stroke-linejoin": "round",
    "stroke-dasharray": DASHES[look.dashes]?.map((length) => length * width).join(" ") ?? "none",
  };
  const shape = MARKERS[look.marker] ?? MARKERS.o;
  const markers = look.marker ? marked.map((point) => (point ? `M${point}${shape}` : "")).join("") : "";
  return [
    ...(look.dashes ? [svg("path", { d: paths.join(""), ...stroke })] : []),
    ...(markers ? [svg("path", { d: markers, fill: known(look.colour) })] : []),
  ];
}

/** For the legend. @param {Look} look */
export function sample(look) {
  const width = look.kind === "line" && !look.dashes ? 12 : 34;
  const run = look.kind === "area" ? ["1,1", "33,1", "33,13", "1,13"] : ["0,7", "34,7"];
  return svg("svg", { width, height: 14 }, ...drawn(look, [run], [`${width / 2},7`]));
}
