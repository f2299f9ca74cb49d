"""Fronts in other tools' files."""
