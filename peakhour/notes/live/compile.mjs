// For each argument NAME, turns the sources in the zip file NAME.in into byte code in NAME.out. Pyodide lies beside them.
import { resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL(resolve("pyodide.mjs")).href);
// Errors keep their line numbers, but not the columns, which are large too.
const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONNODEBUGRANGES: "1" } });
pyodide.mountNodeFS("/scratch", process.cwd());
const compile = pyodide.runPython(`
import ast, importlib.util, marshal, pathlib, warnings, zipfile

def without_docstrings(node):
    "They are large. Python's own way to drop them would drop the assertions too."
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, clean=False):
        node.body[0].value.value = ""
    for inner in getattr(node, "body", ()):
        without_docstrings(inner)
    return node

def compile_archive(name):
    warnings.simplefilter("ignore")
    with zipfile.ZipFile(f"/scratch/{name}.in") as sources, zipfile.ZipFile("/tmp/out", "w") as compiled:
        for path in sources.namelist():
            content = sources.read(path)
            if path.endswith(".py"):
                code = compile(without_docstrings(ast.parse(content)), path, "exec", dont_inherit=True)
                path, content = path + "c", importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
            compiled.writestr(zipfile.ZipInfo(path), content)
    pathlib.Path(f"/scratch/{name}.out").write_bytes(pathlib.Path("/tmp/out").read_bytes())

compile_archive`);
for (const name of process.argv.slice(2)) compile(name);
