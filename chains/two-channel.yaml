# One antenna and LNA that feed two channels. All values are illustrative.
#
# The output is the last stage of the file. For the other one:
#
#   rfcascade analyze chains/two-channel.yaml --at "Wide amp"
name: Two-channel receiver

input:
  frequency: 435 MHz
  power: -85 dBm
  bandwidth: 25 kHz

stages:
  - {name: Preselector, type: filter, loss: 1, passband: [420 MHz, 450 MHz], order: 3}
  - {name: LNA, gain: 22, nf: 0.8, oip3: 35, op1db: 20}
  - {name: Splitter, type: splitter, ways: 2, loss: 0.4}

  # The wide channel goes straight to a spectrum monitor.
  - {name: Wide pad, from: Splitter, type: attenuator, loss: 6}
  - {name: Wide amp, gain: 15, nf: 4, oip3: 38, op1db: 21}

  # The narrow channel converts to 21.4 MHz.
  - {name: Image filter, from: Splitter, type: filter, loss: 2.5, passband: [430 MHz, 440 MHz], order: 3}
  - {name: Mixer, type: mixer, if: 21.4 MHz, lo_side: low, image: computed, loss: 6.5, nf: 7, iip3: 22, ip1db: 12}
  - {name: Crystal filter, type: filter, loss: 3}
  - {name: IF amp, gain: 25, nf: 3, oip3: 36, op1db: 20}

requirements:
  - {id: WIDE-1, metric: iip3, min: 5, at: Wide amp}
  - {id: NARROW-1, metric: nf, max: 4}
