"""What a shop's prints teach on top of an ink set's fit: drift of the inks, presses, papers and finishes."""
