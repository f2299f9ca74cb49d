"""DEMORS, compiled. method.py joins eps-MyDE's search to that of rough_sets.py."""

from modo.algorithms.demors.method import DEMORS

__all__ = ["DEMORS"]
