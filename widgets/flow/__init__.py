"""The figures, explorers, exercises and tables of the lessons on flow congestion."""
