input: {frequency: 140 MHz, power: -10 dBm}
stages:
  - {name: Up, type: mixer, if: 8.2 GHz, product: sum, loss: 7, nf: 7, ip1db: 10}
  - {name: PA, gain: 47, nf: 6, op1db: 36}
