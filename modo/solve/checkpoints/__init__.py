"""The log of a run's evaluations, and how a run resumes from it."""
