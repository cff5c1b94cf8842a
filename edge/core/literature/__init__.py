"""The published matching methods, as their papers state them."""
