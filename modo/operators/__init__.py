"""Variation, ranking, truncation and archives: plain functions on arrays. All minimise."""
