"""CGDE, compiled. method.py has its steps, and cross_generation.py its equations 7 and 8."""

from modo.algorithms.cgde.method import CGDE

__all__ = ["CGDE"]
