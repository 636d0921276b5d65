"""The Game Boy."""
