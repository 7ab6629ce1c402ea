"""The command line of peakhour."""
