"""The shape of most screens: a list, with notes and a picture for the row at the cursor."""
