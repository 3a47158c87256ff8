"""Laws that make a loop stable, and controllers that measure only the output."""
