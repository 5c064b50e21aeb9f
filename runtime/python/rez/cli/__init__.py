"""The command line, for Python programs."""
