"""The recipes in a table: which columns hold inks, and what their amounts come to in percent."""
