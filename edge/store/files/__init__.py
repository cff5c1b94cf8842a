"""Files that survive a power cut and a second writer."""
