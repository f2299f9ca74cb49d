"""DDE, compiled. method.py has its steps, and reference_set.py the set that it selects by."""
