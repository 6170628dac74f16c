"""GPX, which is what plotters exchange: marks and tracks out, and marks in."""
