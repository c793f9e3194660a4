"""Files and other libraries' objects, read into a graph."""
