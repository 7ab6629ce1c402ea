"""`bottleneck.solve` for many groups: how its time grows, and against the referee's linear program in the same run."""

import random
import time
from collections.abc import Callable
from fractions import Fraction

from derivations import Group, bottleneck, referee

KINDS = ("common ratio", "common ratio, exact", "ratios differ", "desired times differ")


def city(kind: str, count: int, seed: int = 0) -> list[Group]:
    draw, groups = random.Random(seed), []
    for _ in range(count):
        if kind == "common ratio, exact":
            beta = Fraction(draw.randint(10, 490), 100)
            groups.append(Group(draw.randint(1, 20), draw.randint(5, 50), beta, 4 * beta))
            continue
        alpha = draw.uniform(5, 50)
        beta, ratio = alpha * draw.uniform(0.05, 0.95), 4 if kind == "common ratio" else draw.uniform(1, 8)
        desired = draw.uniform(-count, count) / 2 if kind == "desired times differ" else 0
        groups.append(Group(draw.uniform(1, 20), alpha, beta, ratio * beta, desired))
    return groups


def seconds(solve: Callable[..., object], groups: list[Group], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        solve(groups, 6)
        times.append(time.process_time() - start)
    return min(times)


if __name__ == "__main__":
    print(f"The first call derives the formulas: {seconds(bottleneck.solve, city(KINDS[0], 2), 1):.2f} s")
    print(f"{'':22} 1,000 groups  10,000 groups  ratio (at most 15)")
    for kind in KINDS[:2]:
        small, large = (seconds(bottleneck.solve, city(kind, count)) for count in (1000, 10000))
        print(f"{kind:22} {small:10.3f} s {large:12.3f} s {large / small:6.1f}")
    print(f"{'fifty groups':22} solve ms  referee ms  ratio (at least 100 for a common desired time)")
    for kind in KINDS:
        ours, theirs = seconds(bottleneck.solve, city(kind, 50)), seconds(referee.equilibrium, city(kind, 50), 1)
        print(f"{kind:22} {1e3 * ours:8.1f} {1e3 * theirs:11.0f} {theirs / ours:6.0f}")
