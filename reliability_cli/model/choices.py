"""Named choices that models and options share."""

FAULTS = ("stuck-at-0", "stuck-at-1", "flip", "topology")
ORDERS = ("auto", "declared", "appearance", "small-first", "large-first", "shared-first", "sift")
