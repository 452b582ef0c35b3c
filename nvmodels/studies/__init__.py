"""Studies: many problems solved at once."""
