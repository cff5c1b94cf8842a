"""Commands for ink sets."""
