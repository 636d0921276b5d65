"""Internal. The SM83."""
