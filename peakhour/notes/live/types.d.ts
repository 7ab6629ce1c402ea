// The JSON that widgets/web writes and the page reads.

type Pair = [number, number];
type Tick = [place: number, text: string];
type Run = [x: (number | null)[], y: (number | null)[]];
type LineLook = { kind: "line"; colour: string; dashes: string; width: number; marker: string };
type AreaLook = { kind: "area"; colour: string; hatch: string };
type Look = LineLook | AreaLook;
type Note = { kind: "note"; text: string; at: Pair; offset: Pair };
type Mark = (Look & { runs: Run[] }) | Note;
type Panel = {
  title: string;
  xlabel: string;
  ylabel: string;
  limits: [Pair, Pair];
  logarithmic: boolean;
  isPicture: boolean;
  across: Tick[][];
  upward: Tick[];
  marks: Mark[];
};
type Scene = {
  description: string;
  columns: number;
  panels: Panel[];
  legend: (Look & { label: string })[];
  axes: object;
};
type Frame = { chart: Scene | null; caption: string };

type Value = number | string;
type Control = { name: string; label: string } & (
  | { kind: "choice"; options: [string, string][] }
  | { kind: "entry" | "words" }
  | { kind: "slider"; stops: number[]; step?: number }
);
type Explorer = {
  kind: "explorer";
  key: string;
  table: Control[][];
  controls: Control[];
  presets: [string, Record<string, Value>][];
  opening: Record<string, Value>;
  frame: Frame;
};
type Film = { kind: "animation"; times: string[]; seconds: number; frame: Frame };
type Exercise = {
  kind: "exercise";
  key: string;
  seed: string;
  html: string;
  isAsPrinted: boolean;
  isCode: boolean;
  redraws: boolean;
  placeholder: string;
  explorer: Explorer | null;
};
type Marked = { kind: "mark"; right: boolean; html: string; text: string; response: string };
type Widget = Explorer | Film | Exercise;
type Output =
  | Widget
  | Marked
  | { kind: "text" | "error"; text: string }
  | { kind: "formula"; tex: string }
  | { kind: "document"; html: string }
  | { kind: "steps"; html: string[] }
  | { kind: "chart"; chart: Scene };

type Lesson = { cells: Record<string, string> };
type Plan = {
  lesson: Lesson;
  live: Record<string, { label: string | null; needs: number[]; widgets: (Widget & { index: number })[] }>;
  /** The number of an empty cell of her own, for the end of the page. */
  blank?: number | null;
  still: Record<string, string>;
};
type Course = { lessons: { page: string; title: string; exercises: string[] }[] };
type Standing = Record<string, { seed: string; answer: string; isTried: boolean; isSolved: boolean }>;

/** Sends a request to `Session.answer`. One that is `idle` waits until nothing else is wanted. */
// biome-ignore lint/suspicious/noExplicitAny: each request has a reply of its own
type Ask = (request: object, idle?: boolean) => Promise<any>;

declare const MathJax: { startup?: { promise?: Promise<void> }; typesetPromise(nodes: Element[]): Promise<void> };
/** Of book.js. */
declare function fitFormulas(): void;
