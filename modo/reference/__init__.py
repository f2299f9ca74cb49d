"""The four methods in plain NumPy, as the notebooks build them. Start reading here.

Each file stands alone. Its functions are the paper's equations, and its class joins them, with a
short method for each step. To change a step, subclass and override that method.

The classes of the same names in `modo` are compiled, and draw other random numbers.
"""

from modo.reference.cgde import CGDE
from modo.reference.dde import DDE
from modo.reference.demors import DEMORS
from modo.reference.eps_myde import EpsMyDE

__all__ = ["CGDE", "DDE", "DEMORS", "EpsMyDE"]
