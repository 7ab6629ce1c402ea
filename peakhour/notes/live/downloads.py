"""Gets Pyodide and its wheels through the user's own npm and pip, checks each by its hash, and keeps them."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from derivations.engine.text import one_line
from peakhour.notes.errors import NotesError


@dataclass(frozen=True)
class Pin:
    requirement: str
    file: str
    sha256: str


# These go together: z3's wheel is built for the ABI of this Pyodide, which `_PLATFORM` names.
_PLATFORM, _PYTHON = "pyemscripten_2026_0_wasm32", "3.14"
PYODIDE = Pin(
    "pyodide@314.0.8", "pyodide-314.0.8.tgz", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
)
SOLVER = Pin(
    "z3-solver==5.3.3.0",
    f"z3_solver-5.3.3.0-py3-none-{_PLATFORM}.whl",
    "9381d9516345f53b21a8f4df243c5d608e9625aac658c3fb3975457bad260f60",
)
LIBRARIES = (
    Pin(
        "sympy==1.14.0",
        "sympy-1.14.0-py3-none-any.whl",
        "e091cc3e99d2141a0ba2847328f5479b05d94a6635cb96148ccb3f34671bd8f5",
    ),
    Pin(
        "mpmath==1.3.0",
        "mpmath-1.3.0-py3-none-any.whl",
        "a0b2b9fe80bbcd81a6647ff13108738cfb482d481d826cc0e02f5b35e5c88d2c",
    ),
    Pin(
        "lark==1.3.1", "lark-1.3.1-py3-none-any.whl", "c629b661023a014c37da873b4ff58a817398d12635d3bbb2c5a03be7fe5d1e12"
    ),
)
MODULES = ("sympy", "mpmath", "lark", "z3", "derivations", "widgets")
"""All that the page can import, beside the standard library."""
_SECONDS = 900


def cache() -> Path:
    from platformdirs import user_cache_path

    folder = Path(os.environ.get("PEAKHOUR_CACHE") or user_cache_path("peakhour")).absolute() / "live"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise NotesError(
            f"Cannot write to {folder}: {error.strerror}. Name another folder in PEAKHOUR_CACHE."
        ) from None
    return folder


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def program(name: str) -> str:
    """npm or node."""
    if not (path := shutil.which(name)):
        raise NotesError(
            f"The live book needs {name}, which is not on the PATH. Install Node.js 20 or later, with npm."
        )
    return path


def call(command: Sequence[str | Path], folder: Path, purpose: str) -> None:
    try:
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise NotesError(f"Could not {purpose}: {error}") from None
    if done.returncode:
        said = [one_line(row)[:200] for row in (done.stderr or done.stdout).decode(errors="replace").splitlines()]
        raise NotesError("\n  ".join([f"Could not {purpose}. It said:", *[*filter(None, said)][-8:]]))


def _pip() -> list[str]:
    if find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    if other := shutil.which("pip") or shutil.which("pip3"):
        return [other]
    raise NotesError("The live book needs pip, which this environment lacks. Run: python -m ensurepip")


def _download(pin: Pin, folder: Path) -> None:
    if pin is PYODIDE:
        command = [program("npm"), "pack", pin.requirement, "--ignore-scripts", "--loglevel", "error"]
    else:
        target = ["--only-binary", ":all:", "--platform", _PLATFORM, "--python-version", _PYTHON]
        command = [*_pip(), "download", "--quiet", "--disable-pip-version-check", "--no-deps", *target, pin.requirement]
    call(command, folder, f"get {pin.requirement} through {'npm' if pin is PYODIDE else 'pip'}")


def fetched(pin: Pin, say: Callable[[str], None]) -> Path:
    """The file in the cache. One that is damaged there is fetched again."""
    kept = cache() / pin.file
    if kept.is_file() and digest(kept.read_bytes()) == pin.sha256:
        return kept
    say(f"Fetching {pin.requirement}")
    with tempfile.TemporaryDirectory(dir=kept.parent) as scratch:
        _download(pin, Path(scratch))
        if not (new := Path(scratch, pin.file)).is_file() or digest(new.read_bytes()) != pin.sha256:
            raise NotesError(
                f"What came for {pin.requirement} is not {pin.file} with the SHA-256 {pin.sha256}, so it is not used."
            )
        os.replace(new, kept)
    return kept
