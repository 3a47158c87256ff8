"""Elements from text, and operators as text."""
