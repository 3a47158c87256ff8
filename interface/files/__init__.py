"""Plant files, and what keeps stored objects readable."""
