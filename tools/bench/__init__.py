"""Measurements of accuracy and speed, one module to a question."""
