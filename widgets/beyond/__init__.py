"""The figures, explorers and exercises of the two closing lessons."""
