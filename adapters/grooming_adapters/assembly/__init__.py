"""From what the files say, collected in a draft, to a network and its demands."""
