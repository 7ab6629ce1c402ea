"""What the lessons show: figures, explorers, the step viewer, exercises and tables."""
