"""What the lessons on the step toll show."""
