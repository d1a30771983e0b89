"""What the readers share: text, numbers, expressions and the linking of names."""
