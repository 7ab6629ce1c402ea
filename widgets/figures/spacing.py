"""Where a smooth curve is sampled."""


def evenly(low: float, high: float, count: int) -> list[float]:
    """So many points at equal distances, with both ends exactly."""
    step = (high - low) / (count - 1)
    return [low + k * step for k in range(count - 1)] + [float(high)]
