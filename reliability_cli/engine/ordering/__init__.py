"""Choose variable orders, and race them against each other."""
