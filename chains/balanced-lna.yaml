# Two amplifiers between quadrature hybrids. All values are illustrative.
#
# The pair keeps one amplifier's gain and NF, less the hybrids' loss, and has 3 dB more OIP3.
#
#   rfcascade plot chains/balanced-lna.yaml --kind blocks -o blocks.png
name: Balanced LNA

input:
  frequency: 1.95 GHz
  power: -60 dBm
  bandwidth: 5 MHz

stages:
  - {name: Duplexer, type: filter, loss: 0.8}
  # `loss` is what a hybrid loses beyond the ideal 3.01 dB.
  - {name: Input hybrid, type: splitter, ways: 2, loss: 0.15}
  # One path is delayed by 90° ahead of its amplifier, and the other behind it, so they meet in phase.
  - {name: Amp A, from: Input hybrid, gain: 17 ± 0.5, nf: 0.6, oip3: 33, op1db: 20}
  - {name: Delay A, loss: 0, phase: -90}
  - {name: Delay B, from: Input hybrid, loss: 0, phase: -90}
  - {name: Amp B, gain: 17 ± 0.5, nf: 0.6, oip3: 33, op1db: 20}
  - {name: Output hybrid, type: combiner, ways: 2, loss: 0.15, from: [Delay A, Amp B]}
  - {name: Second stage, gain: 14, nf: 2.2, oip3: 42, op1db: 25}

requirements:
  - {id: LNA-1, metric: nf, max: 1.8}
  - {id: LNA-2, metric: oip3, min: 35, at: Output hybrid}
