"""What the Snakefile builds, and the steps that it calls. None of this is public."""
