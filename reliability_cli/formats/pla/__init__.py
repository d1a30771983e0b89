"""This reader takes two-level logic in espresso's PLA format."""
