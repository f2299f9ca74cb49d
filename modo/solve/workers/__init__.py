"""Evaluating in other processes: on workers of our own, or on the user's executor."""
