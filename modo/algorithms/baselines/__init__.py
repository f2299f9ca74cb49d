"""The algorithms that the papers compare with, and the kernels that only they use."""
