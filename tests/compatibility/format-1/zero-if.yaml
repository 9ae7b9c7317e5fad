input: {frequency: 900 MHz, power: -90, bandwidth: 5 MHz}
intermod: power
stages:
  - {name: Duplexer, type: filter, loss: 2, passband: [700 MHz, inf], order: 4}
  - {name: LNA, gain: 14, nf: 1, iip3: 12, iip2: 25}
  - {name: Demodulator, type: mixer, image: wanted, gain: 5, nf: 11, iip3: 28, iip2: 65}
  - {name: Low-pass, type: filter, loss: 1, passband: [0, 3 MHz], order: 5}
  - {name: Baseband amp, gain: 30, nf: 16, iip3: 20, iip2: 70}
  - {name: ADC, type: adc, full_scale: 4 dBm, sample_rate: 40 MHz, nsd: -148}
requirements:
  - {metric: nf, max: 9, yield: 99%}
