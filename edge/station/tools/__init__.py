"""Work beside the job loop: ladders, dilutions, halftones and the published methods."""
