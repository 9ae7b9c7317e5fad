# The satellite's transmitter for ground-station.yaml. All part values are illustrative.
name: X-band satellite transmitter

input: {frequency: 1.2 GHz, power: -8 dBm}

stages:
  - {name: Up-converter, type: mixer, lo: 7 GHz, product: sum, loss: 7, nf: 7.5, iip3: 20, ip1db: 10}
  - {name: Sideband filter, type: filter, loss: 2, passband: [8 GHz, 8.4 GHz], order: 4}
  - {name: Driver, gain: 26, nf: 5, oip3: 33, op1db: 23}
  - {name: PA, gain: 25, nf: 7, oip3: 46, op1db: 6 W}
  - {name: Output filter, type: filter, loss: 0.6}
