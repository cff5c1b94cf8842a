"""Instruments that ArgyllCMS drives through its program spotread."""
