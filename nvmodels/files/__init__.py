"""Problem files, and the reading and writing of text and tables."""
