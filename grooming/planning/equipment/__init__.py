"""The equipment model, as the pipeline sees it."""
