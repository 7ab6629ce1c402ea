def pytest_collectstart(collector):
    """A running lesson shows each figure as HTML too. nbval compares no pictures."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
