"""What is kept for later: targets, papers and leftover ink."""

from edge._old_paths import moved_from

__getattr__ = moved_from(__name__)
