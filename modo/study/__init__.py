"""Run many, store, test for significance, tabulate and plot."""
