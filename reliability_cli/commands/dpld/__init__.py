"""Direct partial logic derivatives."""
