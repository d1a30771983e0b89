"""These readers take tables: parts lists, probabilities, variable orders and fault trees."""
