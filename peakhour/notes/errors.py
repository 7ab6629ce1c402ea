class NotesError(Exception):
    """The notes cannot be built, for a reason that the user can mend."""
