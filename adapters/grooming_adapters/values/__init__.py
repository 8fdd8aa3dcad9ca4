"""Numbers, units, words and headings, as people write them."""
