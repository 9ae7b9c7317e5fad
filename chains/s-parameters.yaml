# A front end from Touchstone files, with the mismatch between its parts. The files are illustrative.
#
#   rfcascade sweep chains/s-parameters.yaml --over input.frequency=1.3GHz:1.7GHz:81 -o band.png
#   rfcascade analyze chains/s-parameters.yaml --set mismatch=false
name: L-band front end from S-parameters

input:
  frequency: 1.5 GHz
  power: -80 dBm
  bandwidth: 10 MHz

stages:
  # A passive file gets its thermal noise.
  - {name: Filter, type: filter, touchstone: touchstone/filter.s2p}
  - {name: Cable, type: cable, touchstone: touchstone/cable.s2p}
  - name: LNA
    touchstone: touchstone/lna.s2p    # gain, match and noise parameters
    gain: {tol: 0.7, tempco: -0.012}  # a spread and a drift around the file's gain
    oip3: 31
    op1db: 18
  - {name: Post amp, gain: 15, nf: 3.5, oip3: 36, op1db: 20}

conditions:
  ambient: [-20 C, 25 C, 70 C]
  frequency: {from: 1.4 GHz, to: 1.6 GHz, points: 21}

requirements:
  - {id: FE-1, metric: nf, max: 2.8}
  - {id: FE-2, metric: gain, min: 30, max: 36}
