# A radio-astronomy receiver with a cooled front end. All values are illustrative.
#
# Against a cold sky, kelvins say more than a noise figure does: the 0.05 dB of the warm window
# costs 3.4 K, nearly as much as the whole cooled LNA.
name: Cryogenic L-band receiver

input:
  frequency: 1.42 GHz
  bandwidth: 100 MHz
  noise_temperature: 9 K  # sky and spillover, instead of the usual 290 K
ambient: 20 C             # of every stage that gives none of its own

stages:
  - {name: Window, loss: 0.05}
  - {name: Feed, loss: 0.15, ambient: 70 K}
  - {name: Cal coupler, loss: 0.1, ambient: 15 K}
  - {name: Cooled LNA, gain: 34, noise_temperature: 4 K, oip3: 5, op1db: -6, ambient: 15 K}
  - {name: Dewar cable, type: cable, loss: 2, ambient: 150 K}
  - {name: Band filter, type: filter, loss: 1.2}
  - {name: Warm amp, gain: 28, nf: 1.5, oip3: 32, op1db: 19}
  - {name: Downlead, type: cable, loss: 12}
