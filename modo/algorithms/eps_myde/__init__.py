"""eps-MyDE, compiled. Its archive of boxes is shared, and lies in operators/archive.py."""

from modo.algorithms.eps_myde.method import EpsMyDE

__all__ = ["EpsMyDE"]
