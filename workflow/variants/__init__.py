"""From a file in variants/ to its report. docs/variants.md describes both."""
