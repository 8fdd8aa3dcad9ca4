"""The compiled search over pools. Any change to a file here compiles it again."""
