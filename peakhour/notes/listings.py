"""Code and a terminal's text as HTML, and how much of a course lesson's code belongs in print."""

import ast
import contextlib
import html
import re
from collections.abc import Iterable

from nbconvert.filters.ansi import ansi2html

from derivations.engine.text import visible

_TAUGHT = {"check", "Draft"}
_COLOURS = {
    "black": "#3e424d",
    "red": "#b22b31",
    "green": "#007427",
    "yellow": "#b27d12",
    "blue": "#0065ca",
    "magenta": "#a03196",
    "cyan": "#258f8f",
    "white": "#a1a6b2",
}


def listing(text: str, language: str = "text") -> str:
    return f'<pre><code class="language-{language}">{html.escape(visible(text).rstrip())}</code></pre>'


def terminal(text: str) -> str:
    """In its colours, and with only the last state of a line that was written over."""
    text = re.sub(r"\x1b\[[0-9;?]*[A-Za-ln-z]", "", re.sub(r"\r+\n", "\n", text))
    text = "\n".join(map(_written_over, text.split("\n"))).rstrip().expandtabs()
    runs = re.split(r"(\x1b\[[0-9;]*m)", text)
    shown = ansi2html("".join(run if k % 2 else visible(run) for k, run in enumerate(runs)))  # type: ignore[no-untyped-call]
    return f"<pre>{re.sub('<span ([^>]*)>', _styled, shown)}</pre>"


def _written_over(line: str) -> str:
    shown = ""
    for state in line.split("\r"):
        kept: list[str] = []
        for character in state:
            if character == "\b":
                del kept[-1:]
            else:
                kept.append(character)
        shown = "".join(kept) + shown[len(kept) :]
    return shown


def _styled(span: re.Match[str]) -> str:
    rules = re.findall('style="([^"]*)"', span[1])
    for name, layer in re.findall(r"ansi-([a-z]+)(?:-intense)?-([fb])g", span[1]):
        rules += [f"{'background-' * (layer == 'b')}color: {_COLOURS[name]}"] if name in _COLOURS else []
    rules += ["font-weight: bold"] * ("ansi-bold" in span[1])
    rules += ["text-decoration: underline"] * ("ansi-underline" in span[1])
    return f'<span style="{"; ".join(rules)}">'


def _statements(source: str) -> list[ast.stmt] | None:
    """A line such as `%matplotlib inline` is passed over."""
    for code in (source, re.sub(r"(?m)^[%!].*", "", source)):
        with contextlib.suppress(SyntaxError, ValueError, RecursionError, MemoryError):
            return ast.parse(code).body
    return None


def course_names(sources: Iterable[str]) -> dict[str, str]:
    """What these cells import from the course, each with its package."""
    names = {}
    for each in (statement for source in sources for statement in _statements(source) or []):
        if isinstance(each, ast.Import | ast.ImportFrom):
            for alias in each.names:
                package = (getattr(each, "module", None) or alias.name).partition(".")[0]
                if package in ("widgets", "derivations"):
                    names[(alias.asname or alias.name).partition(".")[0]] = package
    return names


def _is_scaffolding(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.For | ast.If):
        return all(map(_is_scaffolding, [*statement.body, *statement.orelse]))
    if isinstance(statement, ast.Expr):
        is_formatted = any(isinstance(each, ast.JoinedStr) for each in ast.walk(statement))
        return is_formatted or ast.unparse(statement).endswith(".check(answer)")
    return isinstance(statement, ast.Import | ast.ImportFrom | ast.Assert) or ast.unparse(statement) == "answer = ..."


def in_print(source: str, course: dict[str, str], is_open: bool) -> str:
    """A cell's code without the scaffolding, and nothing if it only has the course show or check something.

    Open SymPy is never left out, and a notebook that imports nothing of the course keeps all of its code.
    """
    if not course or not (statements := _statements(source)):
        return source
    nested = (each for statement in statements for each in ast.walk(statement) if isinstance(each, ast.stmt))
    dropped = [each for each in nested if _is_scaffolding(each)]
    if not (kept := [each for each in statements if each not in dropped]):
        return ""
    names = {each.id for statement in kept for each in ast.walk(statement) if isinstance(each, ast.Name)}
    if not is_open and not names & _TAUGHT and (packages := {course[name] for name in names & course.keys()}):
        is_a_call = isinstance(kept[-1], ast.Expr) and (len(kept) == 1 or "widgets" in packages)
        if is_a_call or any(not isinstance(each, ast.Import | ast.ImportFrom) for each in dropped):
            return ""

    def rows(chosen: list[ast.stmt]) -> set[int]:
        return {row for each in chosen for row in range(each.lineno, (each.end_lineno or 0) + 1)}

    # A line that holds something else too stays.
    gone = rows(dropped) - {each.lineno for each in kept}
    text = "\n".join(line for row, line in enumerate(source.split("\n"), 1) if row not in gone)
    return re.sub(r"\n{3,}", "\n\n", text).strip("\n")
