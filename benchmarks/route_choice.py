"""`value_pricing.solve` for many groups, against the referee's auction in the same run."""

import random
import time
from collections.abc import Callable

from derivations import Group, value_pricing
from derivations.referee import lanes

ROAD = (6, 0.1, 0.4)
TASTES = {
    "all different": lambda draw: (draw.uniform(5, 50), draw.uniform(0.05, 0.95)),
    "one value of time": lambda draw: (12.0, draw.uniform(0.05, 0.95)),
    "one flexibility": lambda draw: (draw.uniform(5, 50), 0.3),
    "two values of time": lambda draw: (draw.choice([12.0, 24.0]), draw.randint(1, 19) / 20),
    "all but tied": lambda draw: (12 + draw.uniform(0, 1e-13), draw.uniform(0.05, 0.95)),
}


def city(kind: str, count: int, seed: int) -> list[Group]:
    draw = random.Random(seed)
    tastes = [TASTES[kind](draw) for _ in range(count)]
    return [Group(draw.uniform(1, 20), alpha, alpha * ratio, 4 * alpha * ratio) for alpha, ratio in tastes]


def seconds(solve: Callable[..., object], groups: list[Group]) -> float:
    start = time.process_time()
    solve(groups, *ROAD)
    return time.process_time() - start


if __name__ == "__main__":
    print(f"The first call derives the formulas: {seconds(value_pricing.solve, city('all different', 1, 0)):.2f} s")
    print(f"{'fifty groups':20} median ms  slowest of 9  referee ms  ratio")
    for kind in TASTES:
        times = sorted(seconds(value_pricing.solve, city(kind, 50, seed)) for seed in range(9))
        referee = seconds(lanes.equilibrium, city(kind, 50, 0))
        print(
            f"{kind:20} {1e3 * times[4]:9.0f} {1e3 * times[-1]:13.0f} {1e3 * referee:11.0f} {referee / times[4]:6.0f}"
        )
