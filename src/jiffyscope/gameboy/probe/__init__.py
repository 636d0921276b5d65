"""Internal. Watches the Game Boy's CPU for its handlers and their bugs."""
