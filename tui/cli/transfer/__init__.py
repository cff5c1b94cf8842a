"""Commands for files, backups and the board."""
