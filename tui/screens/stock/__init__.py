"""Stock, lots and tins: what there is, and where it went."""
