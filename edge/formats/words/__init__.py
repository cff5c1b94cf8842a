"""The words that shops and their programs put in headings and titles, in the languages that we know."""
