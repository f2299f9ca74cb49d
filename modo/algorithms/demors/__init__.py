"""DEMORS, compiled. method.py joins eps-MyDE's search to that of rough_sets.py."""
