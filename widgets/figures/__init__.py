"""Figures in plain matplotlib. A figure is first plain data, which tests can read, and then drawn."""
