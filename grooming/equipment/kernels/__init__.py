"""The compiled search. Any change to a file here compiles it again, so nothing else belongs here."""
