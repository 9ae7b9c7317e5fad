# A seven-stage superheterodyne receiver. The part values are illustrative.
#
#   rfcascade analyze chains/superhet.yaml --plot superhet.png
#
# The LNA has the lowest IIP3, yet the Driver sets the linearity: it sees 24.5 dB of gain.
name: Seven-stage superhet

input:
  power: -90 dBm     # the wanted signal; per tone for IM3
  bandwidth: 1 MHz   # the noise bandwidth

# Gain, loss and NF are in dB; intercepts and compression points in dBm.
# A passive needs only its loss: its noise follows from that.
stages:
  - {name: Preselector, type: filter, loss: 1.5}
  - {name: LNA, gain: 18, nf: 0.9, iip3: 12, ip1db: 2}
  - {name: Image filter, type: filter, loss: 2}
  - {name: Mixer, type: mixer, gain: -7, nf: 7.5, iip3: 22, ip1db: 12}
  - {name: IF filter, type: filter, loss: 3}
  - {name: IF amp, gain: 20, nf: 3, iip3: 15, ip1db: 0}
  - {name: Driver, gain: 12, nf: 6, iip3: 28, ip1db: 10}
