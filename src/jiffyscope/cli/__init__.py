"""Internal. The commands, a module each."""
