"""Finds the statements of a lesson that a cell needs, so that the page need not run the rest.

It goes by names, and errs towards too many. The build holds each result against that of the whole lesson.
"""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_INNER = (*_SCOPES, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_MAGIC = re.compile(r"^[%!].*", re.MULTILINE)
_MUTATORS = {"next", "setattr", "delattr", "shuffle", "heapify", "heappush", "heappop", "insort"}
"""Python's own functions that change their first argument."""
_MARKERS = ("check", "mark")
"""These leave an exercise as it is, so that a cell which shows it does not need a hidden one with its answer."""


@dataclass(frozen=True)
class Statement:
    cell: int
    node: ast.stmt

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)


def statements(cell: int, source: str) -> list[Statement]:
    """With an import of its own for each name, and without IPython's magics. It may raise SyntaxError."""
    try:
        body = ast.parse(source, f"<cell {cell}>").body
    except SyntaxError:
        body = ast.parse(_MAGIC.sub("", source), f"<cell {cell}>").body
    return [Statement(cell, each) for node in body for each in _apart(node)]


def _apart(node: ast.stmt) -> Iterator[ast.stmt]:
    if not isinstance(node, ast.Import | ast.ImportFrom):
        yield node
        return
    for alias in node.names:
        alone = copy(node)
        alone.names = [alias]
        yield alone


def bound(node: ast.AST) -> set[str]:
    """The global names that it may assign. "*" stands for any."""
    if isinstance(node, ast.alias):
        return {(node.asname or node.name).partition(".")[0]}
    if isinstance(node, _INNER):
        return {node.name} if isinstance(node, _SCOPES) else set()
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Load) else {node.id}
    return set().union(*map(bound, ast.iter_child_nodes(node)))


def _read(node: ast.AST) -> set[str]:
    inner = [*ast.walk(node)]
    loaded = {each.id for each in inner if isinstance(each, ast.Name) and not isinstance(each.ctx, ast.Store)}
    return loaded.union(*(bound(each.target) for each in inner if isinstance(each, ast.AugAssign)))


def _root(node: ast.AST) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def _altered(node: ast.AST, imported: set[str], functions: Mapping[str, set[str]]) -> set[str]:
    """The names whose objects it may change. `functions` has the same for each function that the lesson defines."""
    names: set[str] = set()
    for each in ast.walk(node):
        if isinstance(each, ast.Attribute | ast.Subscript) and not isinstance(each.ctx, ast.Load):
            names.add(_root(each))
        elif isinstance(each, ast.Global):
            names.update(each.names)
        elif isinstance(each, ast.Call) and each.args and getattr(each.func, "attr", _root(each.func)) in _MUTATORS:
            names |= {_root(each.args[0]), _root(each.func)}
        elif isinstance(each, ast.Call) and isinstance(each.func, ast.Attribute):
            # A module's functions are taken to leave it as it is.
            if not (each.args and each.func.attr in _MARKERS):
                names |= {_root(each.func)} - (set() if each.func.attr == "seed" else imported)
        elif isinstance(each, ast.Call) and functions.get(_root(each.func)):
            names |= functions[_root(each.func)] | {*map(_root, [*each.args, *(k.value for k in each.keywords)])}
    return names - {""}


def _aliases(node: ast.AST) -> Iterator[tuple[str, str]]:
    """Each name that it gives to an object or to a part of one, with the name of that object."""
    for each in ast.walk(node):
        if isinstance(each, ast.Assign):
            yield from ((name, _root(each.value)) for target in each.targets for name in bound(target))
        elif isinstance(each, ast.For):
            yield from ((name, _root(each.iter)) for name in bound(each.target))


def _wanted(own: Iterable[Statement]) -> set[str]:
    """The names that these statements read before they have assigned them."""
    wanted: set[str] = {"*"}
    known: set[str] = set()
    for each in own:
        wanted |= _read(each.node) - known
        if each.is_import or isinstance(each.node, (ast.Assign, *_SCOPES)):
            known |= bound(each.node)
    return wanted


def needed(earlier: Sequence[Statement], own: Sequence[Statement]) -> list[Statement]:
    """Those of `earlier` that `own` rests on, in their order."""
    imported = {name for each in (*earlier, *own) if each.is_import for name in bound(each.node)}
    functions: dict[str, set[str]] = {}
    wholes: dict[str, set[str]] = {}
    written = []
    for each in earlier:
        for name, whole in _aliases(each.node):
            wholes[name] = {whole, *wholes.get(whole, ()), *wholes.get(name, ())} - imported - {""}
        altered = _altered(each.node, imported, functions)
        altered = altered.union(*(wholes.get(name, ()) for name in altered))
        if isinstance(each.node, _SCOPES):
            functions[each.node.name], altered = altered, set()
        written.append(bound(each.node) | altered)
    # A function reads its globals when it is called, so a later assignment can matter as much as an earlier one.
    wanted, chosen = _wanted(own), set[int]()
    while more := {k for k, names in enumerate(written) if names & wanted} - chosen:
        chosen |= more
        wanted = wanted.union(*(_read(earlier[k].node) for k in more))
    return [earlier[k] for k in sorted(chosen)]
