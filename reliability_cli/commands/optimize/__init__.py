"""The best set of upgrades, by branch and bound."""
