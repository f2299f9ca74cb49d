"""The default optimiser. It is this project's own method, and no replication.

method.py has the whole search, and the other files its parts. docs/auto.md explains it. All of it
runs in NumPy and moocore, so a first call waits for no compiler.
"""
