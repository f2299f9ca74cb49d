"""Each paper's figures. No run depends on these files."""
