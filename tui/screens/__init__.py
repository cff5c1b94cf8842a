"""The screens, with one folder for each topic."""
