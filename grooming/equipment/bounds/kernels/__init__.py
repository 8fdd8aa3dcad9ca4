"""The compiled part of the bound. Any change to a file here compiles it again."""
