"""What changes around an ink set: deliveries and drift, presses, papers and finishes."""
