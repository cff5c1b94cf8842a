"""The commands for the running press: runs, tints, opacity and report."""
