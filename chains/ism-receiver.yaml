# A 2.4 GHz receiver, put together from a parts library and a shared front end. All values are illustrative.
#
#   rfcascade analyze chains/ism-receiver.yaml --set "RF/LNA.gain=18"
name: 2.4 GHz ISM receiver
libraries: [parts/catalogue.yaml]

input:
  frequency: 2.437 GHz
  power: -70 dBm
  bandwidth: 20 MHz
  required_snr: 18 dB

stages:
  # These become RF/Switch, RF/Band filter and RF/LNA.
  - {name: RF, chain: parts/ism-front-end.yaml}
  - {name: Image filter, part: BPF-2450}
  - {name: Mixer, part: MIX-ACTIVE, if: 374 MHz, lo_side: low}
  - {name: SAW filter, type: filter, loss: 9, source: illustrative}
  # A stage's own keys win over its part's: this one runs on a lower supply.
  - {name: IF amp, part: GAIN-BLOCK, oip3: 29, op1db: 15, dc_power: 150 mW}
