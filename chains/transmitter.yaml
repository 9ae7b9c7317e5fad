# An up-converter and power amplifier. All values are illustrative.
#
# A transmitter runs close to compression, so its headroom and IM3 matter more than its noise.
# This sweep drives the PA past compression on purpose, and so it warns:
#   rfcascade sweep chains/transmitter.yaml --over input.power=-40:0:41 -o drive.png
name: S-band transmitter

input:
  frequency: 140 MHz
  power: -16 dBm  # per tone
  bandwidth: 5 MHz

stages:
  - {name: IF pad, type: attenuator, loss: 3}
  - {name: Up-converter, type: mixer, lo: 2110 MHz, product: sum, loss: 7, nf: 7.5, iip3: 20, ip1db: 10}
  - {name: Sideband filter, type: filter, loss: 2, passband: [2200 MHz, 2300 MHz], order: 4}
  # Amplifier data sheets usually give the output port. The port that is written holds still when the gain moves.
  - {name: Gain block, gain: 19, nf: 3.5, oip3: 30, op1db: 17, dc_power: 300 mW}
  - {name: Driver, gain: 16, nf: 5, oip3: 39, op1db: 26, dc_power: 1.1 W}
  - {name: PA, gain: 22, nf: 7, oip3: 47, op1db: 5 W, dc_power: 14 W}
  - {name: Harmonic filter, type: filter, loss: 0.6}

requirements:
  - {id: TX-1, metric: output_power, min: 500 mW, text: Output per tone}
  - {id: TX-2, metric: im3_dbc, min: 30, text: Two-tone IM3}
  - {id: TX-3, metric: dc_power, max: 16 W}
