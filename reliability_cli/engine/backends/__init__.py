"""Put the decision-diagram libraries behind one protocol."""
