# An X-band ground station, receiving a satellite in low orbit just above the horizon. All values are illustrative.
#
#   rfcascade analyze chains/ground-station.yaml
#   rfcascade plot chains/ground-station.yaml --kind link -o link.png
#   rfcascade sweep chains/ground-station.yaml --over "link.distance=600 km:2600 km:21"
#
# The sky is cold, so every tenth of a decibel ahead of the LNA adds 8 K to a system of about 160 K.
name: X-band ground station

input:
  frequency: 8.2 GHz
  bandwidth: 100 MHz

# The link sets the input power and the source's noise temperature.
link:
  transmitter:
    chain: parts/x-band-transmitter.yaml  # its compressed output is the power
    loss: 0.8
    antenna_gain: 14
  distance: 2300 km  # the slant range at 5 degrees of elevation
  losses: {Pointing: 0.5, Polarisation: 0.3}
  absorption: 0.8    # gas and light rain, which also warm the antenna
  antenna: {gain: 51.5, noise_temperature: 45 K}  # a 5.4 m dish
  data_rate: 150 Mbit/s
  required_ebn0: 5.5  # coded QPSK, with the modem's implementation loss

stages:
  - {name: Feed, loss: {typ: 0.2, max: 0.3}}
  - name: LNA
    gain: {typ: 45, tol: 1.5, tempco: -0.03}
    noise_temperature: {typ: 55, max: 62, tempco: 0.25}
    oip3: 22
    op1db: 12
  - {name: Image filter, type: filter, loss: 1.5, passband: [7.9 GHz, 8.5 GHz], order: 5, max_rejection: 70}
  - {name: Down-converter, type: mixer, if: 1.2 GHz, lo_side: low, image: computed, loss: 7 ± 0.7, nf: 8, iip3: 18, ip1db: 8}
  - {name: IF amp, gain: 25 ± 1, nf: 3.5, oip3: 33, op1db: 19}
  - {name: Cable to modem, type: cable, loss: 9 ± 1}

modes:
  heavy rain:
    link: {absorption: 3}

conditions:
  ambient: [-20 C, 25 C, 50 C]

requirements:
  - {id: GS-1, metric: g_over_t, min: 28, modes: [default], text: Figure of merit}
  - {id: GS-2, metric: margin, min: 6, modes: [default], text: Link margin}
  - {id: GS-3, metric: margin, min: 2, modes: [heavy rain], text: Link margin in heavy rain}
  - {id: GS-4, metric: output_power, min: -45, max: -15, text: The modem's input range}
