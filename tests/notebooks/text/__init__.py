"""The numbers in each notebook's text, against the committed scores and the committed outputs."""
