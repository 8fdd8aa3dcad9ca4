"""The compiled part of the search. Nothing here allocates, or holds the interpreter."""
