"""These readers take multi-level logic circuits."""
