"""The screens for the running press: runs, tints, opacity and reports."""
