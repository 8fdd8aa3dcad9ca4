"""The equipment model's engine: channels, modes, spectrum and bounds."""
