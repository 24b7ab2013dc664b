"""Measurements of accuracy and speed, one folder to a benchmark."""
