"""The built-in formats, one a module. `recognition.py` lists them."""
