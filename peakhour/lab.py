"""`peakhour lab`: the lessons in JupyterLab, which keeps its defaults of loopback and a token."""

import os
import shutil
import sys
from pathlib import Path

_PACKAGED, _CHECKOUT = Path(__file__).parent / "notebooks", Path(__file__).parent.parent / "notebooks"
_COPIES = Path("peakhour-lessons")


def lessons() -> list[Path]:
    return sorted((_PACKAGED if _PACKAGED.is_dir() else _CHECKOUT).glob("*.ipynb"))


def prepare(folder: Path | None) -> Path:
    """The folder to work in, with every lesson in it. A checkout's lessons are opened in place by default."""
    if folder is None and not _PACKAGED.is_dir():
        return _CHECKOUT
    folder = folder or _COPIES
    folder.mkdir(parents=True, exist_ok=True)
    for lesson in lessons():
        if not os.path.lexists(folder / lesson.name):
            shutil.copyfile(lesson, folder / lesson.name)
    return folder


def server_arguments(folder: Path, browser: bool, port: int | None) -> list[str]:
    arguments = [f"--ServerApp.root_dir={folder.resolve()}", f"--LabApp.default_url=/lab/tree/{lessons()[0].name}"]
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return arguments + ["--no-browser"] * (not browser) + [f"--port={port}"] * bool(port) + ["--allow-root"] * as_root


def lab(folder: Path | None, browser: bool, port: int | None) -> int:
    try:
        folder = prepare(folder)
    except OSError as error:
        print(f"peakhour: cannot put the lessons in {folder or _COPIES}: {error.strerror}.", file=sys.stderr)
        return 2
    from jupyterlab.labapp import LabApp

    print(f"The lessons are in {folder}. Press Ctrl-C twice to stop.", file=sys.stderr)
    LabApp.launch_instance(server_arguments(folder, browser, port))  # type: ignore[no-untyped-call]
    return 0
