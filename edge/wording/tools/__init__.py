"""The words of the tools beside the job loop."""
