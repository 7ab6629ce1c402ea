"""Packs the runtime into a few gzipped pieces, which the page unpacks itself, so that no host need compress them.

The Python in them is byte code, which halves the start. Only Pyodide can write its own, so it does that under Node.js.
"""

import gzip
import io
import json
import os
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from importlib.resources import as_file, files
from pathlib import Path

import derivations
import widgets
from peakhour.notes.errors import NotesError
from peakhour.notes.live import downloads
from peakhour.notes.live.downloads import LIBRARIES, PYODIDE, SOLVER, Pin, digest

Files = Mapping[str, bytes]
_CORE = {"loader": "pyodide.mjs", "glue": "pyodide.asm.mjs", "wasm": "pyodide.asm.wasm", "lock": "pyodide-lock.json"}
_UNUSED = ("/tests/", "/benchmarks/", "z3/include/", "/libz3.so.", ".data/", ".pyi")
_NATIVE = ("derivations/manuscript/", "derivations/tex/", "widgets/jupyter/")
"""These need pandoc or ipywidgets."""
_TOOLS = files("peakhour.notes.live")


def _course() -> Files:
    roots = [Path(str(package.__file__)).parent for package in (derivations, widgets)]
    paths = {path.relative_to(root.parent).as_posix(): path for root in roots for path in sorted(root.rglob("*"))}
    names = (name for name in paths if not name.startswith(_NATIVE) and "/." not in name and "__pycache__" not in name)
    return {name: paths[name].read_bytes() for name in names if paths[name].is_file()}


def _unzipped(*archives: Path | io.BytesIO) -> Iterator[tuple[str, bytes]]:
    for archive in archives:
        with zipfile.ZipFile(archive) as opened:
            wanted = (name for name in opened.namelist() if not any(each in name for each in _UNUSED))
            yield from ((name, opened.read(name)) for name in wanted if not name.endswith("/"))


def _zipped(content: Files) -> bytes:
    with zipfile.ZipFile(whole := io.BytesIO(), "w") as archive:
        for name, own in content.items():
            archive.writestr(zipfile.ZipInfo(name), own)
    return whole.getvalue()


def _pyodide(get: Callable[[Pin], Path]) -> Files:
    with tarfile.open(get(PYODIDE)) as package:
        members = {name: package.extractfile(f"package/{name}") for name in (*_CORE.values(), "python_stdlib.zip")}
        return {name: member.read() for name, member in members.items() if member}


def _compiled(pyodide: Files, archives: Mapping[str, Files]) -> Files:
    """Each as a zip file, with byte code in the place of its sources."""
    with tempfile.TemporaryDirectory(prefix="peakhour-") as scratch, as_file(_TOOLS / "compile.mjs") as script:
        for name, content in {**pyodide, **{f"{name}.in": _zipped(own) for name, own in archives.items()}}.items():
            Path(scratch, name).write_bytes(content)
        downloads.call([downloads.program("node"), script, *archives], Path(scratch), "run Pyodide under Node.js")
        return {name: Path(scratch, f"{name}.out").read_bytes() for name in archives}


def _libraries(get: Callable[[Pin], Path]) -> Files:
    pyodide = _pyodide(get)
    archives = {
        "stdlib": dict(_unzipped(io.BytesIO(pyodide["python_stdlib.zip"]))),
        "libraries": dict(_unzipped(*map(get, LIBRARIES))),
        "solver": dict(_unzipped(get(SOLVER))),
    }
    return {**{role: pyodide[name] for role, name in _CORE.items()}, **_compiled(pyodide, archives)}


def _kept(name: str, inputs: bytes, make: Callable[[], Files]) -> Files:
    """The pieces from the cache, unless their inputs have changed. A zip file's checksums would show damage."""
    recipe = b"".join((_TOOLS / each).read_bytes() for each in ("runtime.py", "downloads.py", "compile.mjs"))
    path = downloads.cache() / f"{name}-{digest(recipe + inputs)[:16]}.zip"
    try:
        return dict(_unzipped(path))
    except (OSError, zipfile.BadZipFile, EOFError):
        pieces = {role: gzip.compress(content, mtime=0) for role, content in make().items()}
    try:
        for old in sorted(path.parent.glob(f"{name}-*.zip"), key=os.path.getmtime)[:-2]:
            old.unlink(missing_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as draft:
            draft.write(_zipped(pieces))
        os.replace(draft.name, path)
    except OSError as error:
        raise NotesError(f"Cannot write to {path.parent}: {error.strerror}.") from None
    return pieces


def pieces(say: Callable[[str], None]) -> Files:
    """The files of the folder `runtime`. A piece's name has its hash, so that a browser may keep it for ever."""
    get, course = partial(downloads.fetched, say=say), _course()

    def libraries() -> Files:
        downloads.program("node")
        for pin in (PYODIDE, SOLVER, *LIBRARIES):
            get(pin)
        say("Compiling Python for the browser, once")
        return _libraries(get)

    found = {
        **_kept("libraries", b"", libraries),
        **_kept("course", _zipped(course), lambda: _compiled(_pyodide(get), {"course": course})),
    }
    names = {role: f"{role}-{digest(content)[:16]}.bin" for role, content in found.items()}
    listed = [{"role": role, "file": names[role], "bytes": len(content)} for role, content in found.items()]
    return {
        **{names[role]: content for role, content in found.items()},
        "pieces.json": json.dumps({"format": 1, "pieces": listed}).encode(),
        "NOTICE.txt": (_TOOLS / "NOTICE.txt").read_bytes(),
    }
