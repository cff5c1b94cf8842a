"""The ink room's stock: what there is of each base and of which lot, and how much a run needs."""
