"""These readers take files that hold only a graph. The terminals are an option."""
