"""What the tint ladder of one ink tells: its curve, its faults, and the steps worth printing."""
