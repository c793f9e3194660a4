"""The graph, the query and the kernels that every method shares."""
