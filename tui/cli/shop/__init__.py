"""Presses, papers and finishes, as they are learnt from prints."""
