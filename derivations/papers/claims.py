"""Claims files: a paper's notation, assumptions, claims and tables. docs/claims-files.md describes the format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from derivations.papers import numerals
from derivations.papers.files import ClaimsError, name_key, read_table, read_text, read_toml

__all__ = ["Check", "Claim", "ClaimsError", "Paper", "Setting", "keys", "load", "parse"]

FORMAT = 1
AMENDMENTS = {"restored": "garbled", "reading": "conditional", "correction": "refuted"}
"""What a claim may offer in place of a printed form that fails, and the status that it then earns."""

_HERE = Path(__file__).parent
Values = tuple[tuple[str, Fraction], ...]


@dataclass(frozen=True)
class Setting:
    """The notation and assumptions in force for some claims."""

    positive: tuple[str, ...] = ()
    real: tuple[str, ...] = ()
    given: tuple[str, ...] = ()
    model: str = ""
    parameters: tuple[tuple[str, str], ...] = ()
    names: tuple[tuple[str, str, str], ...] = ()
    """A name, "formula" or "result", and what the name stands for."""
    example: Values = ()
    decreasing: tuple[tuple[str, str], ...] = ()
    """A name for any strictly decreasing function, and the one that the example uses."""
    unknowns: tuple[str, ...] = ()
    equations: tuple[str, ...] = ()


@dataclass(frozen=True)
class Check:
    """Something that is true or false."""

    setting: Setting
    formula: str = ""
    theorem: str = ""
    given: tuple[str, ...] = ()
    number: str = ""
    """A printed value of the formula."""
    tolerance: Fraction | None = None
    cases: tuple[tuple[str, Values], ...] = ()
    """Labelled values of the parameters, if the claim is about these alone."""
    proof: str = ""
    """A theorem that must hold too: the general statement of which the formula is an instance."""


@dataclass(frozen=True)
class Claim:
    locator: str
    check: Check
    says: str = ""
    note: str = ""
    amendment: tuple[str, Check] | None = None
    amendment_note: str = ""
    unchecked: tuple[str, str] | None = None
    """The status "definition" or "out-of-scope", and the reason."""
    problem: str = ""
    """Why the entry cannot be read."""
    solution: bool = False
    """Whether this only reports how the setting's equations were solved."""


@dataclass(frozen=True)
class Paper:
    key: str
    title: str
    claims: tuple[Claim, ...]


def keys() -> list[str]:
    """The papers that come with peakhour."""
    return sorted(path.parent.name for path in _HERE.glob("*/claims.toml"))


def load(source: str | Path) -> Paper:
    """A paper by its key, or by the path of its claims file."""
    path = _HERE / source / "claims.toml" if source in keys() else Path(source)
    if not path.suffix and not path.is_file():
        raise ClaimsError(f"{source} is neither a claims file nor one of our papers ({', '.join(keys())}).")
    return parse(read_text(path), str(source) if source in keys() else path.stem, path)


def parse(text: str, key: str = "draft", path: Path | None = None) -> Paper:
    """A paper from the text of a claims file. Its tables are beside `path`, or else in the working folder."""
    place = str(path or "The draft")
    top = _Entry(read_toml(text, place), place, "format title settings claims tables")
    if (found := top.get("format", int, None)) != FORMAT:
        raise ClaimsError(
            f"{place} must start with 'format = {FORMAT}', the format that this version reads, not {found}."
        )
    claims = tuple(_Loader(top, path.parent if path else Path()).claims())
    if not claims:
        raise ClaimsError(f"{place} has no [[claims]] and no [[tables]].")
    return Paper(key, top.text("title"), claims)


class _Entry:
    """A TOML table whose complaints say where it is."""

    _KINDS: Any = {str: "text in quotes", int: "a whole number", list: "a list", dict: "a table"}  # noqa: RUF012

    def __init__(self, data: Any, place: str, allowed: str = "") -> None:
        self.place = place
        if not isinstance(data, dict):
            raise self.error("A table of keys is needed here.")
        self.data: dict[str, Any] = data
        if allowed and (unknown := [key for key in data if key not in allowed.split()]):
            raise self.error(f"The key {unknown[0]!r} is unknown. The keys here are: {', '.join(allowed.split())}.")

    def error(self, problem: str) -> ClaimsError:
        return ClaimsError(f"{self.place}: {problem}")

    def get(self, key: str, kind: type, default: Any) -> Any:
        if key in self.data and type(self.data[key]) is not kind:
            raise self.error(f"{key} must be {self._KINDS[kind]}.")
        return self.data.get(key, default)

    def text(self, key: str, required: bool = False) -> str:
        if required and not self.get(key, str, ""):
            raise self.error(f"{key} is missing.")
        return self.get(key, str, "")

    def texts(self, key: str) -> tuple[str, ...]:
        items = self.get(key, list, [])
        if not all(type(item) is str or (type(item) is int and key == "rows") for item in items):
            raise self.error(f"{key} must be a list of texts in quotes.")
        return tuple(map(str, items))

    def table(self, key: str, allowed: str = "") -> "_Entry":
        return _Entry(self.get(key, dict, {}), f"{self.place}, {key}", allowed)

    def entries(self, key: str, allowed: str) -> Iterator["_Entry"]:
        for index, item in enumerate(self.get(key, list, []), 1):
            label = item.get("locator") if isinstance(item, dict) else None
            yield _Entry(item, f"{self.place}, {label or f'entry {index} of {key}'}", allowed)

    def number(self, numeral: Any) -> Fraction:
        try:
            return numerals.exact(str(numeral))
        except ValueError as error:
            raise self.error(str(error)) from None

    def values(self, key: str) -> dict[str, Fraction]:
        return {name: self.number(value) for name, value in self.table(key).data.items()}


_BLANKS = ("", "-", "–", "—")
_SETTING = "extends positive real given unknowns equations model parameters names example decreasing"
_CHECK = "setting formula theorem proof given number at table rows"


class _Loader:
    def __init__(self, top: _Entry, folder: Path) -> None:
        self._top, self._folder = top, folder
        self._settings: dict[str, Setting] = {}
        self._cases: dict[str, dict[str, Values]] = {}

    def claims(self) -> Iterator[Claim]:
        settings = self._top.table("settings")
        for name in settings.data:
            own = settings.table(name, _SETTING)
            self._settings[name] = self._setting(own)
            if own.texts("equations"):
                yield Claim(f"The equations of {name}", Check(self._settings[name]), solution=True)
        cells = list(self._each("tables", "locator file decimal setting results simulated rows", self._cells))
        allowed = f"locator says note definition out_of_scope {_CHECK} {' '.join(AMENDMENTS)}"
        yield from self._each("claims", allowed, lambda entry: [self._claim(entry)])
        yield from cells

    def _each(self, key: str, allowed: str, read: Callable[[_Entry], Iterable[Claim]]) -> Iterator[Claim]:
        """An entry that cannot be read becomes a claim with a problem, and the others are still judged."""
        for index, item in enumerate(self._top.get(key, list, []), 1):
            label = str((isinstance(item, dict) and item.get("locator")) or f"entry {index} of {key}")
            try:
                yield from list(read(_Entry(item, f"{self._top.place}, {label}", allowed)))
            except ClaimsError as error:
                yield Claim(label, Check(Setting()), problem=str(error))

    def _named(self, entry: _Entry, name: str) -> Setting:
        if name not in self._settings:
            raise entry.error(f"No setting {name!r} stands above. There are: {', '.join(self._settings) or 'none'}.")
        return self._settings[name]

    def _setting(self, entry: _Entry) -> Setting:
        names, parameters, decreasing = map(entry.table, ("names", "parameters", "decreasing"))
        own = Setting(
            positive=entry.texts("positive"),
            real=entry.texts("real"),
            given=entry.texts("given"),
            model=entry.text("model"),
            parameters=tuple((key, parameters.text(key, True)) for key in parameters.data),
            names=tuple(
                (key, "result", names.table(key, "result").text("result", True))
                if isinstance(meaning, dict)
                else (key, "formula", names.text(key, True))
                for key, meaning in names.data.items()
            ),
            example=tuple(entry.values("example").items()),
            decreasing=tuple((key, decreasing.text(key, True)) for key in decreasing.data),
            unknowns=entry.texts("unknowns"),
            equations=entry.texts("equations"),
        )
        line = [*(self._named(entry, parent) for parent in entry.texts("extends")), own]

        def joined(field: str) -> tuple[Any, ...]:
            return tuple(dict.fromkeys(item for setting in line for item in getattr(setting, field)))

        def latest(field: str) -> tuple[Any, ...]:
            return tuple({item[0]: item for setting in line for item in getattr(setting, field)}.values())

        model = next((setting.model for setting in reversed(line) if setting.model), "")
        lists = {field: joined(field) for field in ("positive", "real", "given", "unknowns", "equations")}
        tables = {field: latest(field) for field in ("parameters", "names", "example", "decreasing")}
        return Setting(model=model, **lists, **tables)

    def _check(self, entry: _Entry) -> Check:
        name = entry.text("setting") or next(iter(self._settings), "")
        setting = self._named(entry, name) if name else Setting()
        cases: list[tuple[str, Values]] = [("", tuple(entry.values("at").items()))] * ("at" in entry.data)
        if table := entry.text("table"):
            rows = self._cases.get(table, {})
            if cases or not entry.texts("rows") or any(row not in rows for row in entry.texts("rows")):
                raise entry.error(f"table needs rows that {table} has, and excludes at.")
            cases = [(f"row {row} of {table}", rows[row]) for row in entry.texts("rows")]
        elif "rows" in entry.data:
            raise entry.error("rows needs a table.")
        if number := entry.text("number"):
            entry.number(number)
        if bool(entry.text("formula")) == bool(entry.text("theorem")):
            raise entry.error("Give either a formula or a theorem.")
        formula, theorem = entry.text("formula"), entry.text("theorem")
        cases = cases or [("", ())] * bool(number)
        check = Check(setting, formula, theorem, entry.texts("given"), number, None, tuple(cases))
        return replace(check, proof=entry.text("proof"))

    def _claim(self, entry: _Entry) -> Claim:
        claim = Claim(entry.text("locator", True), Check(Setting()), entry.text("says"), entry.text("note"))
        special = [key for key in ("definition", "out_of_scope", *AMENDMENTS) if key in entry.data]
        if len(special) > 1:
            raise entry.error(f"{special[0]} and {special[1]} exclude each other.")
        if not special:
            return replace(claim, check=self._check(entry))
        (key,) = special
        if key not in AMENDMENTS:
            printed = Check(Setting(), entry.text("formula"))
            return replace(claim, check=printed, unchecked=(key.replace("_", "-"), entry.text(key, True)))
        changes = {"formula": entry.data[key]} if isinstance(entry.data[key], str) else entry.table(key, _CHECK).data
        amended = self._check(_Entry(entry.data | changes, f"{entry.place}, {key}"))
        return replace(claim, check=self._check(entry), amendment=(key, amended))

    def _cells(self, table: _Entry) -> Iterator[Claim]:
        """A claim for each result cell. The other columns hold the row's parameters."""
        locator, results = table.text("locator", True), table.texts("results")
        if not results or table.text("decimal") not in ("", ".", ","):
            raise table.error('results must list headings of the table\'s file, and decimal may be "." or ",".')
        usual = self._named(table, table.text("setting") or next(iter(self._settings), ""))
        names = {name_key(name) for name in (*usual.positive, *usual.real, *(name for name, *_ in usual.names))}
        rows = read_table(self._folder / table.text("file", True), results, names, table.text("decimal"))
        remarks: dict[str, _Entry] = {}
        for remark in table.entries("rows", "rows setting exact corrections note"):
            for label in remark.texts("rows"):
                if label in remarks or label not in rows:
                    raise remark.error(f"Row {label} is not in the table, or has two entries.")
                remarks[label] = remark
        simulated = table.table("simulated", "tolerance note")
        self._cases[locator] = {}
        for label, cells in rows.items():
            remark = _Entry(remarks[label].data if label in remarks else {}, f"{table.place}, row {label}")
            setting = self._named(remark, remark.text("setting")) if remark.text("setting") else usual
            try:
                values = self._cases[locator][label] = _parameters(remark, cells, results)
            except ClaimsError as error:
                yield Claim(f"{locator}, row {label}", Check(setting), problem=str(error))
                continue
            corrections = remark.table("corrections", " ".join(results))
            for name in (name for name in results if cells[name] not in _BLANKS):
                check = Check(setting, name, number=cells[name], cases=(("", values),))
                claim = Claim(f"{locator}, row {label}, {name}", check, note=remark.text("note"))
                if corrected := corrections.text(name):
                    corrections.number(corrected)
                    claim = replace(claim, amendment=("correction", replace(check, number=corrected)))
                elif simulated.data:
                    near = replace(check, tolerance=simulated.number(simulated.text("tolerance", True)))
                    claim = replace(claim, amendment=("reading", near), amendment_note=simulated.text("note", True))
                yield claim


def _parameters(remark: _Entry, cells: dict[str, str], results: Sequence[str]) -> Values:
    """A row's parameters, with the exact values behind any that are printed rounded."""
    printed = {
        name: _Entry({}, f"{remark.place}, column {name}").number(cell)
        for name, cell in cells.items()
        if name not in results
    }
    for name, value in remark.values("exact").items():
        if name not in printed or not numerals.match(cells[name], value):
            raise remark.error(f"The exact value {value} of {name} does not round to a parameter of the row.")
    return tuple((printed | remark.values("exact")).items())
