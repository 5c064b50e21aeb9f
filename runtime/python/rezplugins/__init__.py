"""The names under which callers know the classes of repositories."""
