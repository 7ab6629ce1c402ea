"""Puts the notes into a folder without losing anything else in it.

A manifest there lists what we wrote, each file with its hash. Only those files, unchanged, are replaced or deleted.
"""

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from peakhour.notes.errors import NotesError

MANIFEST = ".peakhour-notes.json"


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def check(out: Path) -> None:
    """Fails now, and not after minutes of work, if the folder cannot be written."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        raise NotesError(f"Cannot write the notes to {out}: {error.strerror}.") from None


def _ours(out: Path) -> dict[str, str]:
    """The files of the manifest that are still as we wrote them."""
    try:
        listed = dict(json.loads((out / MANIFEST).read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    inside = {name: digest for name, digest in listed.items() if _is_plain_file(out, name)}
    return {name: digest for name, digest in inside.items() if _hash(out / name) == digest}


def _is_plain_file(out: Path, name: str) -> bool:
    """Whether the name leads to a file within the folder, through no link."""
    return (out / name).is_file() and (out / name).resolve() == out.resolve() / name and not Path(name).is_absolute()


def deliver(built: Path, out: Path, renewed: Sequence[str]) -> None:
    """Copies all that was built, and deletes our older files whose names start with one of `renewed`."""
    new = {path.relative_to(built).as_posix(): _hash(path) for path in sorted(built.rglob("*")) if path.is_file()}
    try:
        ours = _ours(out)
        for name, digest in new.items():
            taken = os.path.lexists(out / name) and not (_is_plain_file(out, name) and _hash(out / name) == digest)
            if taken and name not in ours:
                raise NotesError(
                    f"{out / name} is in the way: it is not a file that peakhour wrote, or it has been changed since. "
                    "Move it, or choose another folder. Nothing was written."
                )
        stale = [name for name in ours if name not in new and name.startswith(tuple(renewed))]
        files = {name: digest for name, digest in ours.items() if name not in stale} | new
        for name in new:
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(built / name, out / name)
        for name in stale:
            (out / name).unlink()
            with contextlib.suppress(OSError):
                (out / name).parent.rmdir()
        (out / MANIFEST).write_text(json.dumps({"format": 1, "files": files}, indent=1), encoding="utf-8")
    except OSError as error:
        raise NotesError(f"Cannot write {error.filename or out}: {error.strerror}.") from None
