"""The colouring model, as the pipeline sees it."""
