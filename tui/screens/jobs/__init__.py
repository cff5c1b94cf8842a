"""The job loop, from a target to an approved print, and earlier jobs."""
