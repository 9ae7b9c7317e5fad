# An rfcascade chain. Replace these illustrative stages with your own, then run
#
#   rfcascade analyze FILE --plot levels.png
#
# A bare number is in dB, dBm or Hz, as fits its key. Any value may carry its unit: 2.4 GHz, 100 mW.
format: 1
name: My receiver

input:
  power: -90 dBm       # the wanted signal; per tone for IM3
  bandwidth: 1 MHz     # the noise bandwidth
  required_snr: 10 dB  # gives the sensitivity and the margin

# From the input to the output. Say which port each figure is for, as the data sheet does:
# iip3 or oip3, ip1db or op1db. A passive needs only its loss.
stages:
  - name: Preselector
    type: filter
    loss: 1.5
  - name: LNA
    gain: 18           # with a tolerance: 18 ± 1
    nf: 0.9
    oip3: 30
    op1db: 19
  - name: Image filter
    type: filter
    loss: 2
  - name: Mixer
    type: mixer
    loss: 7
    nf: 7.5            # single-sideband; or give nf_dsb
    iip3: 22
    ip1db: 12
  - name: IF amp
    gain: 20
    nf: 3
    oip3: 35
    op1db: 19

# `rfcascade check FILE` holds the chain to these, and exits with 1 if one fails.
requirements:
  - {id: RX-1, metric: nf, max: 5, text: Noise figure}
  - {id: RX-2, metric: sfdr, min: 70, text: Spur-free dynamic range}
