// For each argument NAME, turns the sources in the zip file NAME.in into byte code in NAME.out. Pyodide lies beside them.
import { resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL(resolve("pyodide.mjs")).href);
const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
pyodide.mountNodeFS("/scratch", process.cwd());
const compile = pyodide.runPython(`
import importlib.util, marshal, pathlib, warnings, zipfile

def compile_archive(name):
    warnings.simplefilter("ignore")
    with zipfile.ZipFile(f"/scratch/{name}.in") as sources, zipfile.ZipFile("/tmp/out", "w") as compiled:
        for path in sources.namelist():
            content = sources.read(path)
            if path.endswith(".py"):
                code = compile(content, path, "exec", dont_inherit=True)
                path, content = path + "c", importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
            compiled.writestr(zipfile.ZipInfo(path), content)
    pathlib.Path(f"/scratch/{name}.out").write_bytes(pathlib.Path("/tmp/out").read_bytes())

compile_archive`);
for (const name of process.argv.slice(2)) compile(name);
