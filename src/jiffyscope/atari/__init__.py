"""Internal. The Atari 800XL."""
