"""The checker against `sympy.simplify`, its time and memory on the five papers, and how it scales.

Each side of the comparison runs in a new process, on the same identities already read, so neither inherits a cache.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import sympy

from derivations import papers
from derivations.engine import timelimit
from derivations.engine.logic import Compare, conjuncts, is_sign, symbols_of
from derivations.engine.prover import decide
from derivations.papers.context import context

LIMIT = 5
"""Seconds for one identity. One that is stopped counts with just this time."""


def identities() -> list[tuple]:
    """Every printed or corrected equation between formulas, with its assumptions."""
    found = []
    for key in papers.keys():  # noqa: SIM118
        for claim in papers.load(key).claims:
            check = claim.amendment[1] if claim.amendment else claim.check
            if check.formula and not (claim.unchecked or check.cases):
                scope = context(check.setting)
                given = (*scope.given, *map(scope.notation.statement, check.given))
                for link in conjuncts(scope.notation.statement(check.formula)):
                    if isinstance(link, Compare) and link.op == "=":
                        used = symbols_of(link, *(fact for fact in given if not is_sign(fact)))
                        found.append((link, [f for f in given if not is_sign(f) or f.left in used]))
    return found


def ours(link: Compare, given: list) -> bool:
    return decide(link, given, brief=True).status == "proved"


def simplify(link: Compare, given: list) -> bool:
    """It is told which symbols are positive, which is all that it can take of the assumptions."""
    signs = {fact.left: sympy.Symbol(fact.left.name, positive=True) for fact in given if is_sign(fact)}
    return sympy.simplify((link.left - link.right).xreplace(signs)) == 0


def timed(name: str, link: Compare, given: list) -> tuple[bool, float]:
    start = time.process_time()
    try:
        decided = globals()[name](link, given)
    except Exception:  # simplify fails outright on some identities.
        decided = False
    return decided, time.process_time() - start


def compare() -> None:
    import checker  # The workers import this file by its name.

    cases, results = identities(), {}
    for lane, name in enumerate(("ours", "simplify")):
        results[name] = []
        for case in cases:
            try:
                results[name].append(timelimit.call(checker.timed, name, *case, seconds=LIMIT, lane=lane))
            except TimeoutError:
                results[name].append((False, LIMIT))
        decided, seconds = map(sum, zip(*results[name], strict=True))
        print(f"{name:9} decides {decided} of {len(cases)} identities in {seconds:.1f} s", flush=True)
    missed = sum(theirs and not own for (own, _), (theirs, _) in zip(*results.values(), strict=True))
    ratio = sum(s for _, s in results["simplify"]) / sum(s for _, s in results["ours"])
    print(f"ratio {ratio:.1f}; decided by simplify alone: {missed}")


def verify(*arguments: str) -> tuple[float, float]:
    """Seconds from cold, and the most megabytes that all its processes held."""
    start, peak = time.perf_counter(), 0
    run = psutil.Popen(
        [sys.executable, "-m", "peakhour", "verify", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while run.poll() is None:
        try:
            peak = max(peak, sum(each.memory_info().rss for each in (run, *run.children(recursive=True))))
        except psutil.Error:
            continue
        time.sleep(0.1)
    assert run.returncode == 0
    return time.perf_counter() - start, peak / 1e6


def scaling() -> None:
    times = []
    for count in (1, 500, 5000):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "draft.toml")
            claims = (
                f"[[claims]]\nlocator = '({k})'\n"
                f"formula = '(a + {k} b)^2/(a + b) = a + {2 * k - 1} b + {(k - 1) ** 2} b^2/(a + b)'\n"
                for k in range(1, count + 1)
            )
            path.write_text("format = 1\n[settings.main]\npositive = ['a', 'b']\n" + "".join(claims))
            times.append(verify(str(path))[0])
            print(f"{count:5} claims: {times[-1]:.1f} s", flush=True)
    print(f"ten times the claims take {times[2] / times[1]:.1f} times as long")


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["papers", "scaling", "simplify"]
    if "papers" in wanted:
        print("five papers from cold: {:.0f} s, {:.0f} MB".format(*verify()), flush=True)
    if "scaling" in wanted:
        scaling()
    if "simplify" in wanted:
        compare()
