"""eps-MyDE, compiled. Its archive of boxes is shared, and lies in operators/archive.py."""
