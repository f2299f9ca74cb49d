"""DDE, compiled. method.py has its steps, and the other files its selection by Delta_p."""

from modo.algorithms.dde.method import DDE

__all__ = ["DDE"]
