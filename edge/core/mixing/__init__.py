"""How amounts of ink become a spectrum: the models, and how far each can be trusted."""
