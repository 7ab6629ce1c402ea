// Starts Python for the lesson in the first message, and hands it each later one as a request.
import { load } from "./pieces.js";

/** @param {ArrayBuffer} source */
const module = (source) => import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));

/** @param {string} lesson @returns {Promise<(request: string) => string>} */
async function started(lesson) {
  if (typeof WebAssembly === "undefined") throw new Error("this browser has WebAssembly turned off");
  const pieces = await load((bytes, of) => postMessage({ bytes, of }));
  postMessage({ isLoaded: true });
  // From here on, all that Pyodide can fetch is these pieces.
  self.fetch = async (address) => {
    const role = { "pyodide.asm.wasm": "wasm", "python_stdlib.zip": "stdlib" }[String(address).split("/").pop() ?? ""];
    if (!role) throw new Error("Python fetches nothing in this page.");
    return new Response(pieces[role], { headers: { "Content-Type": "application/wasm" } });
  };
  const [loader, glue] = await Promise.all([module(pieces.loader), module(pieces.glue)]);
  const pyodide = await loader.loadPyodide({
    indexURL: new URL("runtime/", import.meta.url).href,
    createPyodideModule: glue.default,
    lockFileContents: new TextDecoder().decode(pieces.lock),
    env: { SYMPY_CACHE_SIZE: "20000" },
    stdin: () => null,
  });
  pyodide.FS.writeFile("/libraries.zip", new Uint8Array(pieces.libraries));
  for (const role of ["solver", "course"]) pyodide.unpackArchive(pieces[role], "zip", { extractDir: "/course" });
  for (const role of Object.keys(pieces)) delete pieces[role];
  const session = pyodide.runPython(`
import gc, sys
sys.path += ["/course", "/libraries.zip"]
gc.disable()
from widgets.web.session import Session
gc.freeze()
gc.enable()
Session.of_json`)(lesson, (/** @type {string} */ settled) => postMessage({ settled }));
  return (request) => session.answer(request);
}

/** @type {(request: string) => string} */
let answer;

self.onmessage = async ({ data }) => {
  try {
    if (answer) return postMessage({ reply: answer(data) });
    answer = await started(data);
    postMessage({ isReady: true });
  } catch (error) {
    postMessage({ death: error instanceof Error ? error.message : String(error) });
  }
};
