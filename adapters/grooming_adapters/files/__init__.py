"""From a path to text, to a JSON or XML document, or to sheets of cells."""
