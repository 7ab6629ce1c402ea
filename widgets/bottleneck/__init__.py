"""The explorers, exercises and tables of the lessons on the bottleneck model."""
