"""What the Snakefile builds, and the steps that it calls. None of this is public."""

# With Python's own 700, collecting garbage takes a third of Sphinx's time, and slows the others.
OBJECTS_BEFORE_COLLECTING = 100_000
