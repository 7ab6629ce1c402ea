"""The runtime's way into the cache, through programs of our own in the place of npm, pip and node."""

import gzip
import io
import json
import os
import sys
import tarfile
import zipfile

import pytest

from peakhour.notes.errors import NotesError
from peakhour.notes.live import downloads, runtime
from peakhour.notes.live.downloads import Pin, digest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="The programs are scripts with a #! line.")
PROGRAM = """#!{python} -IS
import os, sys
print(os.path.basename(sys.argv[0]), *sys.argv[1:], file=open({log!r}, "a"))
{body}
"""
HANDS_OVER = """for name in sys.argv[1:]:
    if os.path.isfile(path := os.path.join({shelf!r}, name)):
        open(name + ".file", "wb").write(open(path, "rb").read())"""
COMPILES = "for name in sys.argv[2:]: os.rename(name + '.in', name + '.out')"


def packed():
    with tarfile.open(fileobj=(whole := io.BytesIO()), mode="w") as archive:
        for name in (*runtime._CORE.values(), "python_stdlib.zip"):
            content = runtime._zipped({"os.py": b""}) if name.endswith(".zip") else name.encode()
            (member := tarfile.TarInfo(f"package/{name}")).size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return whole.getvalue()


class Machine:
    """Its PATH has only our programs, and they get their packages from a folder."""

    def __init__(self, home):
        self.bin, self.shelf, self.cache, self._log = home / "bin", home / "shelf", home / "live", home / "log"
        self.bin.mkdir()
        self.shelf.mkdir()
        self._log.touch()
        for name in ("npm", "pip"):
            self.install(name, HANDS_OVER.format(shelf=str(self.shelf)))
        self.install("node", COMPILES)

    def install(self, name, body):
        (self.bin / name).write_text(PROGRAM.format(python=sys.executable, log=str(self._log), body=body))
        (self.bin / name).chmod(0o755)

    def offer(self, requirement, content):
        (self.shelf / requirement).write_bytes(content)
        return Pin(requirement, f"{requirement}.file", digest(content))

    def calls(self):
        """Since it was last asked."""
        rows = self._log.read_text().splitlines()
        self._log.write_text("")
        return rows


@pytest.fixture
def machine(tmp_path, monkeypatch):
    made = Machine(tmp_path)
    monkeypatch.setenv("PATH", str(made.bin))
    monkeypatch.setenv("PEAKHOUR_CACHE", str(tmp_path))
    monkeypatch.setattr(downloads, "find_spec", lambda name: None)
    monkeypatch.setattr(downloads, "PYODIDE", made.offer("core@1", packed()))
    monkeypatch.setattr(runtime, "PYODIDE", downloads.PYODIDE)
    library = runtime._zipped({"algebra/core.py": b"x = 1", "algebra/tests/test_core.py": b""})
    monkeypatch.setattr(runtime, "LIBRARIES", [made.offer("algebra==1", library)])
    monkeypatch.setattr(runtime, "SOLVER", made.offer("solver==1", runtime._zipped({"solver.py": b""})))
    monkeypatch.setattr(runtime, "_course", lambda: {"course.py": b"first"})
    return made


def pieces():
    return runtime.pieces(lambda words: None)


def test_the_first_build_fetches_and_later_ones_need_no_program(machine):
    first = pieces()
    npm, pip, *rest = machine.calls()
    assert npm.startswith("npm pack core@1 --ignore-scripts") and [row.split()[0] for row in rest] == [
        "pip",
        "node",
        "node",
    ]
    assert pip.startswith("pip download") and "--no-deps --only-binary :all: --platform pyemscripten" in pip
    listed = {each["role"]: each for each in json.loads(first["pieces.json"])["pieces"]}
    assert all(
        each["bytes"] == len(own := first[each["file"]]) and digest(own)[:16] in each["file"]
        for each in listed.values()
    )
    libraries = zipfile.ZipFile(io.BytesIO(gzip.decompress(first[listed["libraries"]["file"]])))
    assert libraries.namelist() == ["algebra/core.py"]
    for program in machine.bin.iterdir():
        program.unlink()
    assert pieces() == first


def test_a_change_of_the_course_renews_its_piece_alone(machine, monkeypatch):
    first, _ = pieces(), machine.calls()
    monkeypatch.setattr(runtime, "_course", lambda: {"course.py": b"second"})
    assert [name.partition("-")[0] for name in pieces().keys() - first.keys()] == ["course"]
    assert [row.split()[-1] for row in machine.calls()] == ["course"]


def test_a_damaged_cache_is_mended(machine):
    first, calls = pieces(), machine.calls()
    for path in machine.cache.iterdir():
        own = path.read_bytes()
        path.write_bytes(own[: len(own) // 2] if path.name.startswith("course") else own[:60] + b"????" + own[64:])
    assert pieces() == first and machine.calls() == calls


@pytest.mark.parametrize(
    ("program", "body", "words"),
    [
        ("npm", None, "needs npm, which is not on the PATH. Install Node.js"),
        ("node", None, "needs node, which is not on the PATH"),
        ("pip", None, "needs pip.*ensurepip"),
        ("npm", "sys.exit('\\x1b[31mno route')", "(?s)Could not get core@1 through npm. It said:[^\x1b]*no route"),
        ("pip", "sys.exit('no such version')", "(?s)Could not get solver==1 through pip.*no such version"),
        ("node", "sys.exit('too old')", "(?s)Could not run Pyodide under Node.js.*too old"),
        ("npm", "pass", "What came for core@1 is not core@1.file"),
        ("pip", "open('solver==1.file', 'w').write('other')", "is not solver==1.file with the SHA-256 [0-9a-f]{64}"),
    ],
)
def test_what_is_missing_or_wrong_is_named_and_nothing_of_it_is_kept(machine, program, body, words):
    machine.install(program, body) if body else (machine.bin / program).unlink()
    with pytest.raises(NotesError, match=words):
        pieces()
    for path in machine.cache.iterdir():
        assert path.read_bytes() == (machine.shelf / path.stem).read_bytes()


def test_a_cache_that_cannot_be_written_is_named(machine):
    machine.cache.write_text("a file")
    with pytest.raises(NotesError, match=r"Cannot write to .*Name another folder in PEAKHOUR_CACHE"):
        pieces()


def test_the_course_ships_with_its_data_and_without_what_cannot_run():
    names = runtime._course()
    assert {"widgets/web/session.py", "widgets/reference/glossary.toml"} <= {*names}
    assert not [name for name in names if name.endswith(".pyc") or name.startswith(("widgets/jupyter/", "peakhour/"))]
