"""The figures, explorers and exercises of the lessons on value pricing."""
