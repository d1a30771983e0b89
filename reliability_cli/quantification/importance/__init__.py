"""The importance measures: their equations, and which of them a target has."""
