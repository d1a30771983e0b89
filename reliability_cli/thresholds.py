"""The sizes at which a computation changes its method. They decide its cost, not its truth.

Read each where it is used, as `thresholds.NAME`, and never copy one at import. A test can then set
it with `tests.thresholds.set_thresholds`, and take a large model's path with a small model.
The sizes at which a computation is refused are in `limits`.
"""

# ---- Variable orders ----

# Ranking the orders costs more than building a small diagram, so the order of appearance first runs
# alone. The race starts once one step makes this many nodes more than the logic has edges.
SOLO_EXTRA_NODES = 500
# The race also starts once all the steps together have cost as much as this many of that size.
SOLO_FULL_STEPS = 30
# The greedy order keeps each gate's support, which takes memory quadratic in the leaves.
GREEDY_MAX_LEAVES = 5_000
# FORCE's orders are also tried with their clusters gathered, from this log₂ of the estimated size.
# They join the race only if they gain this much on that scale, since the estimate is rough.
CLUSTERING_FROM_LOG_NODES = 16
CLUSTERING_LOG_GAIN = 1.75
# Refining an order was measured to take as long as making this many nodes for each edge.
REFINING_NODES_PER_EDGE = 500

# ---- Sifting ----

# A smaller diagram is cheap to build and to evaluate in any order, so it is not sifted.
SIFT_ABOVE_NODES = 4_000
# A netlist's outputs are first built without sifting, for about the time of one sift.
UNSIFTED_TOTAL_NODES = 200_000
# That first diagram is kept if it is no larger than this, since sifting could save little.
UNSIFTED_NODES = 30_000
# Sifting then runs alone for a second or two, which is enough for most netlists, before a race.
SOLO_SIFTING_NODES = 8_000_000

# ---- Joining the inputs of a gate ----

# Joining inputs one by one walks the growing result once for each, which is quadratic. So where
# more than this many are gates, they are first joined in pairs.
MAX_LINEAR_FOLD = 40
# An operation cannot be stopped, and may visit every pair of its operands' nodes. Where there are
# more pairs than this, it could run for minutes, so those that it would visit are counted first.
UNCHECKED_PAIRS = 2e8
# Counting slows a good order, so the first-ranked order is seldom checked.
UNCHECKED_PAIRS_FIRST = 1e11
# It is checked sooner if it is from FORCE, which cannot tell a good order from its bad reverse.
UNCHECKED_PAIRS_FIRST_FORCE = 5e9
# A fixed order is often hopeless for a netlist's outputs, so it is checked early.
UNCHECKED_PAIRS_UNSIFTED = 1e7

# ---- Passes over a diagram ----

# One pass holds this many nodes × roots × time points at once: 24 MB in extended precision.
PASS_CELLS = 1_500_000
# In a larger diagram, extended precision mends a cancellation in doubles sooner than node pairs do.
DOUBLE_PAIRS_MAX_NODES = 2_000
# `np.add.reduceat` is slow on long runs of wide rows. From this many cells a run, a loop is faster.
LOOP_SUMS_FROM_CELLS = 2_000
# Above this many nodes a layer, numpy calls for each layer cost less than sorting all the edges.
WIDE_LAYER_NODES = 100
# With up to this many nodes a layer, a Python loop finds pairs of nodes faster than numpy does.
NARROW_LAYER_NODES = 4
# A narrow diagram may still have many pairs. Past this many a layer, numpy is faster again.
NARROW_LAYER_PAIRS = 16
# For up to this many keys, a dictionary finds the equal ones faster than a round of numpy calls.
HASH_ABOVE_KEYS = 150
# Each round of hashing settles most of the keys that are left, so a dictionary takes the rest.
HASH_ROUNDS = 12
# Monotonicity is first tried on this many words of 64 random vectors. An exact check follows, so
# few are needed.
MONOTONICITY_SAMPLE_WORDS = 4

# ---- Elimination ----

# A module's diagram makes this many nodes, in about two seconds, before any plan is made for it.
DIAGRAM_ALONE_NODES = 2_500_000
# Planning also starts before one operation on so many pairs of nodes, which could take minutes.
DIAGRAM_ALONE_PAIRS = 2e9
# Fewer are enough where the diagram is estimated to be large, since more of them are then visited.
LARGE_DIAGRAM_ALONE_PAIRS = 1e7
# That estimate is made only once the diagram has made this many nodes, so that it adds little.
ESTIMATING_FROM_NODES = 250_000
# A diagram with many roots is sifted, which often pays late, and each root needs a plan of its own.
SHARED_DIAGRAM_ALONE_NODES = 20_000_000
# In large logic, the diagram makes so many nodes for each edge before its size is estimated,
ESTIMATING_NODES_PER_EDGE = 500
# and must be expected to make so many before the first plan, which then adds under a tenth.
PLANNING_NODES_PER_EDGE = 2_000
# A plan takes memory quadratic in the edges of its module, so none is made unasked for more.
PLANNING_MAX_EDGES = 20_000
# Beside a module that is eliminated, one whose diagram makes no more than this needs no plan.
SMALL_MODULE_NODES = 50_000
# The costs below are in multiplications, of which one core does some 10¹⁰ a second.
# Unasked, no costlier plan is taken.
ELIMINATION_COST = 2e13
# The user hears at once of a plan that costs more than this, which is a few minutes,
SLOW_ELIMINATION_COST = 2e12
# unless it is the rival of a diagram that is not yet expected to make this many nodes.
SLOW_DIAGRAM_NODES = 20_000_000
# Searching for a plan of about this cost may take half as much. It grows as the root from there.
PLANNING_EFFORT = 2**35
# Two searches in the same logic can differ by this factor.
PLANNING_LUCK = 4
# A slice takes at most this much memory. Smaller slices repeat more work.
SLICE_BYTES = 700 * 2**20
# A plan up to this cost runs in extended precision at once, as a diagram does, without BLAS.
EXTENDED_PLAN_COST = 2**24
# Where decimals are asked for, a costlier plan leaves them to the diagram.
DECIMAL_PLAN_COST = 2**30
# Where differences lose their digits, a pass in fixed point may cost this much to mend them.
FIXED_POINT_COST = 2**40
# A network's diagram makes this many nodes, in about half a second, before any plan is made for it.
FRONTIER_ALONE_NODES = 1_000_000
# The estimate for an order of links was measured at 2 to 10 times its frontier states. Past this,
# the diagram is therefore taken to be out of reach.
HOPELESS_FRONTIER_COST = 5e8
# A decomposition's estimate is up to some hundred times its pairs of states. Past this, they are
# not even listed.
NETWORK_PLAN_COST = 1e11

# ---- Fussell-Vesely importance ----

# A part with no more nodes × variables than this does not repay a search for functional modules.
FUNCTIONAL_MODULES_ABOVE_WORK = 200_000
# Each variable costs one product over the diagram, so sifting first can pay. Up to this many
# nodes × variables the products are cheap, and it does not.
MNF_SIFT_ABOVE_WORK = 1_000_000
# Sifting makes variables² swaps, so it also needs more than this many nodes for each swap.
MNF_SIFT_ABOVE_WIDTH = 1 / 8
# Above this many nodes, sifting itself takes too long.
MNF_SIFT_UP_TO_NODES = 300_000
# A smaller diagram has its prime implicants in about the time of a sift.
PRIMES_SIFT_ABOVE_NODES = 500
# Minimal negative functions are handed on once they have this many nodes, which bounds memory.
MNF_BATCH_NODES = 500_000

# ---- Bounds ----

# Pruning uses one fixed order, so the race of orders may do better. It is tried at once with a
# budget that most models meet, and with a larger one when pruning has proved costly. Each entry has
# the nodes that pruning has made by then, and those that the race may make.
BOUNDS_EXACT_ATTEMPTS = ((0, 200_000), (3_000_000, 10_000_000))
# The first pruning is coarse, so that there is an answer within seconds.
FIRST_TOLERANCE = 1e-2
# Pruning has a cost for each layer, which a smaller diagram does not repay.
PRUNE_ABOVE_NODES = 2_000
# A diagram must grow by this factor between prunings, so that each small input does not cause one.
GROWTH_BETWEEN_PRUNINGS = 1.5
# A pruning that keeps more than this share is not worth its error, or the time to load it.
PRUNING_KEPT_SHARE = 0.8
# With fewer pairs of nodes, the library's own operation is quicker than pruning during the join.
PRUNE_WHILE_JOINING_ABOVE_PAIRS = 1e7
# A module is solved exactly if no step makes more nodes than would be pruned anyway.
EXACT_MODULE_STEP_NODES = 2_000
# Nor may all its steps make more than this. A larger module stays in the graph, to be pruned.
EXACT_MODULE_NODES = 50_000
# Each part of the union bound has a fixed cost, so more inputs than this are taken in groups.
UNION_BOUND_MAX_PARTS = 64
# The lower bound takes this many probable cut sets. The diagram of more would lose them to pruning.
LOWER_BOUND_MAX_SETS = 2_000

# ---- Cut sets above a cutoff ----

# A few seconds are first spent on the whole diagram, since that gives the unavailability too.
CUTOFF_EXACT_NODES = 3_000_000
# Multiplying out the sets then gets about half a minute and a gigabyte, before truncation is tried.
CUTOFF_PRODUCT_NODES = 6_000_000

# ---- Estimates ----

# Below this share of failures, plain sampling needs over 20 million samples for 1%.
RARE_BELOW = 2e-3
# A sample drawn given an event that holds every failure takes as long as this many plain ones.
CONDITIONAL_SAMPLE_COST = 20
# The search for such an event may make this many nodes, which takes about half a minute.
ENVELOPE_NODES = 10_000_000
# For simulated histories it may make this many, which takes about a second.
HISTORY_ENVELOPE_NODES = 300_000
# A batch of this many words of 64 samples hides numpy's cost for each call, and fits the cache.
SAMPLE_BATCH_WORDS = 2_048

# ---- Commands ----

# Past this many digits, the long products of decimals cost more than Python's fractions do.
COUNTING_MAX_DECIMAL_DIGITS = 400
# With this many cases at once, Python's time for each component no longer shows.
MAX_CASES_AT_ONCE = 2_000
# Reordering a diagram node by node can take the square of its size. Past this many nodes, `compare`
# is quicker if it builds the diagram again under the other order.
REORDER_UP_TO_NODES = 1_000
# `optimize` evaluates each option of a cluster at every node of its variables, so they must be few.
CLUSTER_MAX_OPTIONS = 64
# Its search bounds this many nodes at once. More would be bounded before a better choice cut them.
SEARCH_NODES_AT_ONCE = 256
# It holds this many nodes × prices × options or goals at once.
SEARCH_CELLS = 4_000_000
# This many derivatives of `dpld` in one diagram share a pass's overhead, in little memory.
DERIVATIVES_AT_ONCE = 32
# An exact sum for the gain of a type takes a pass for each event, so larger sets subtract.
SUMMED_GAIN_MAX_EVENTS = 16
# Blocks or types share a diagram only while it has at most this many times the plain one's nodes.
SWITCHED_DIAGRAM_GROWTH = 40

# ---- Markov chains ----

# A coupled set with several outputs and more states than this is tried with the gates around it.
WIDEN_ABOVE_STATES = 5_000
# It takes them in if it then has no more states than this.
WIDENED_CHAIN_STATES = 200_000
# Past this many states a chain is searched ahead, so that one that is too large is refused early.
LOOK_AHEAD_ABOVE_STATES = 30_000
# A chain of up to this many states is solved by squaring a dense matrix, which needs no SciPy.
SQUARED_CHAIN_STATES = 250
# So is a stiff one of up to this many, where that is quicker. Its squares take some 400 MB.
STIFF_CHAIN_STATES = 1_200
# For one duration of up to this Λt, the series alone is quicker than squares.
SERIES_UP_TO_JUMPS = 32
# Many cases of a small chain are squared together, in matrices of this many cells in all.
BATCHED_CHAIN_CELLS = 100_000
# The solutions of earlier cases are kept, until their matrices have this many cells.
KEPT_CHAIN_CELLS = 1_000_000
# The long run of up to this many states is found by elimination, and that of more by iteration.
ELIMINATED_CHAIN_STATES = 1_500

# ---- Diagram libraries ----

# CUDD recurses once for each bit on a path, so more bits can overflow the usual 8 MB stack.
CUDD_DEEP_STACK_ABOVE_BITS = 5_000
# Declaring CUDD's ZDD variables takes time quadratic in their number, so Python takes over here.
CUDD_ZDD_MAX_ELEMENTS = 2_000
# An OxiDD manager grows through these sizes: its room for nodes, its cache entries, and the live
# nodes at which it moves on. An operation that visits over two to four times as many pairs of nodes
# as the cache holds takes exponential time. So the cache is no smaller than the room, which such an
# operation then fills first; and while it is cheap, it is kept many times as large as the operands.
OXIDD_SIZES = (
    (2**14, 2**14, 2**10),
    (2**17, 2**18, 2**14),
    (2**20, 2**21, 2**19),
    (2**22, 2**22, 2**21),
    (2**24, 2**24, 2**23),
    (2**26, 2**26, 2**25),
    (2**28, 2**28, 2**27),
)
# At a few hundred bytes a frame, this many variables fit the 1 MB of a small stack.
OXIDD_DEEP_STACK_ABOVE_VARIABLES = 1_500
# Most references to handles are soon dead. With this many to spare, dropping them is worth a walk.
OXIDD_SPARE_REFERENCES = 2**10
# Walking this many of OxiDD's nodes from Python takes as long as writing and reading a file.
OXIDD_FILE_ABOVE_NODES = 400
