"""Internal. The 6502."""
