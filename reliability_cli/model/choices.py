"""Named choices that models and options share."""

FAULTS = ("stuck-at-0", "stuck-at-1", "flip", "topology")
FAILING = ("links", "nodes", "both")
HISTOGRAMS = ("weights", "values")
TARGETS = ("yaml", "open-psa")
GROUPINGS = ("event", "member", "group", "block", "type")
ORDERS = (
    "auto",
    "declared",
    "appearance",
    "small-first",
    "large-first",
    "shared-first",
    "greedy",
    "force",
    "sift",
)
SOLVERS = ("auto", "diagram", "elimination")
DERIVATIVE_METHODS = ("apply", "two-trees", "one-tree")
DERIVATIVE_TYPES = ("I", "II", "III")
CURVE_METHODS = ("sweep", "symbolic")
FORMULA_FORMS = ("nested", "disjoint", "expanded")
LANGUAGES = ("text", "latex", "python", "matlab")
SAMPLES = 10_000  # by default: the 5th and 95th percentiles then rest on 500 samples each
