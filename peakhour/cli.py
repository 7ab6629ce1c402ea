"""The commands and their arguments. Each imports its own work, so that --help answers at once."""

import argparse
import contextlib
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

_EDITIONS, _FORMATS = ("student", "solutions"), ("html", "pdf")


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= 1e6:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")


class _Html(argparse.Action):
    """Notes whether it comes first, since in `--html paper.tex` the word after it is no page."""

    def __call__(self, _: object, options: argparse.Namespace, value: object, option: object = None) -> None:
        options.html, options.is_html_first = value, not options.papers


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="peakhour", description="A course and a proof checker for the economics of the rush hour."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    lab = commands.add_parser("lab", help="open the course in JupyterLab", description="Open the course in JupyterLab.")
    lab.add_argument("folder", nargs="?", type=Path, help="work on copies in this folder; nothing in it is overwritten")
    lab.add_argument("--no-browser", action="store_true", help="print the address instead of opening a browser")
    lab.add_argument("--copy-only", action="store_true", help="put the lessons in the folder, and start no server")
    lab.add_argument("--port", type=int, help="the port to listen on")

    verify = commands.add_parser(
        "verify",
        help="check a manuscript, or judge the claims of papers",
        description="Check a manuscript as it stands, or judge the claims of papers.",
        epilog="Exit code: 1 if a step of a manuscript is queried, or if a claim neither holds nor carries a checked "
        "correction or a reason; 2 if a file or a claim cannot be read; and otherwise 0.",
    )
    verify.add_argument(
        "papers",
        nargs="*",
        metavar="PAPER",
        help="a manuscript (.tex, .md, .ipynb, .docx), a claims file, or a key such as helsel2020 (default: all keys)",
    )
    form = verify.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print every verdict as one JSON list")
    form.add_argument("--errata", action="store_true", help="show each erratum in full, with its evidence")
    form.add_argument("--all", action="store_true", help="show every formula or claim, with what it rests on")
    verify.add_argument(
        "--html",
        action=_Html,
        nargs="?",
        const="",
        metavar="FILE",
        help="write the manuscript as a page, with its verdicts (default: to a pipe or redirection, or else beside it)",
    )
    verify.add_argument("--watch", action="store_true", help="check a manuscript again whenever it is saved")
    verify.add_argument(
        "--seconds",
        type=_seconds,
        help="the time limit for one claim (default: 60), or one question on a manuscript (3)",
    )
    verify.set_defaults(is_html_first=False)

    homework = commands.add_parser(
        "homework",
        help="write a sheet for each student",
        description="Write a notebook and a printable page for each student, with her own numbers, and a key.",
    )
    homework.add_argument("--roster", type=Path, metavar="FILE", help="the class, as CSV or .xlsx")
    homework.add_argument("--lessons", metavar="LIST", help="set the problems of these lessons, such as 1-2,6")
    homework.add_argument(
        "--exercises", nargs="+", action="extend", default=[], metavar="NAME", help="set these too, or a .toml file"
    )
    homework.add_argument("--out", type=Path, metavar="FOLDER", help="where to put the sheets and the key")
    homework.add_argument("--list", action="store_true", help="name what can be set, and write nothing")
    homework.add_argument("--title", help="the heading of the sheets (default: Homework)")
    homework.add_argument("--seed", help="a secret from which the numbers are drawn (default: a new one)")
    homework.add_argument("--id-column", metavar="HEADING", help="the roster's column that tells students apart")
    homework.add_argument("--encoding", help="the roster's, such as cp1250 (default: UTF-8, UTF-16 or Windows-1252)")

    grade = commands.add_parser(
        "grade",
        help="mark the returned sheets",
        description="Mark the returned sheets in a homework's folder. No student's code is run.",
        epilog="Exit code: 0 if the marks were written, 2 if not.",
    )
    grade.add_argument("folder", type=Path, help="the folder that peakhour homework wrote")
    grade.add_argument("--out", type=Path, metavar="FILE", help="a .csv or .xlsx file (default: FOLDER/marks.csv)")
    grade.add_argument("--seconds", type=_seconds, default=10.0, help="the time limit for one answer (default: 10)")

    init = commands.add_parser(
        "init", help="write a starter claims file", description="Write a commented claims file to start from."
    )
    init.add_argument("file", nargs="?", type=Path, help="its name (default: draft.toml, or the manuscript's in .toml)")
    init.add_argument("--from", type=Path, dest="source", metavar="MANUSCRIPT", help="take the claims from this one")

    notes = commands.add_parser(
        "notes", help="build the lecture notes", description="Build the lecture notes, as an HTML book and a PDF."
    )
    notes.add_argument("--out", type=Path, required=True, metavar="FOLDER", help="where to put them")
    notes.add_argument("--from", type=Path, dest="source", metavar="FOLDER", help="use the notebooks in this folder")
    notes.add_argument("--lessons", metavar="LIST", help="numbers and ranges, such as 1-3,6 (default: all)")
    notes.add_argument("--edition", choices=_EDITIONS, help="build only this one (default: both)")
    notes.add_argument("--format", choices=(*_FORMATS, "slides"), help="build only this one (default: html and pdf)")
    notes.add_argument("--live", action="store_true", help="an HTML book whose sliders and marking work in the browser")
    notes.add_argument("--serve", action="store_true", help="then serve the folder to this machine, until Ctrl-C")
    notes.add_argument("--port", type=int, help="the port for --serve (default: 8000, or any that is free)")
    notes.add_argument("--no-verdicts", action="store_true", help="leave out the verdicts on the papers")
    notes.add_argument("--author", default="", metavar="NAME", help="your name, for the cover")
    notes.add_argument("--course", default="", metavar="NAME", help="your course, for the cover and the running heads")
    return parser


@contextlib.contextmanager
def _ending_in_order() -> Iterator[None]:
    """SIGTERM unwinds the program as Ctrl-C does, so that the processes which it started are stopped."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


@_ending_in_order()
def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows has no Greek letters otherwise.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if options.command == "lab":
            from peakhour.lab import lab

            return lab(options.folder, not options.no_browser, options.port, not options.copy_only)
        if options.command in ("homework", "grade"):
            from peakhour.homework.command import run

            return run(options)
        if options.command == "init":
            from peakhour.starter import init

            return init(options.file, options.source)
        if options.command == "notes":
            from peakhour.notes.command import Wanted, notes, served

            if options.live and options.format not in (None, "html"):
                parser.error(f"--live makes an HTML book. Build --format {options.format} in a run of its own")
            if options.port is not None and not options.serve:
                parser.error("--port needs --serve")
            editions = [options.edition] if options.edition else _EDITIONS
            formats = [options.format] if options.format else ["html"] if options.live else _FORMATS
            wanted = Wanted(editions, formats, not options.no_verdicts, options.author, options.course, options.live)
            if options.serve:
                return served(options.out, options.source, options.lessons, wanted, options.port)
            return notes(options.out, options.source, options.lessons, wanted)
        from peakhour.verify import Request, verify

        return verify(
            Request(
                options.papers,
                options.json,
                "all" if options.all else "errata" if options.errata else "summary",
                options.seconds,
                options.html,
                options.is_html_first,
                options.watch,
            )
        )
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # Whoever was reading, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
