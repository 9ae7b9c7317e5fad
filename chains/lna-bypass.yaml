# A 1.9 GHz receiver whose LNA is bypassed for strong signals, held to its requirements from -40 to +85 °C with
# worst-case parts. The part values are illustrative.
#
#   rfcascade check chains/lna-bypass.yaml
#   rfcascade limits chains/lna-bypass.yaml
#   rfcascade analyze chains/lna-bypass.yaml --mode bypass
name: Receiver with LNA bypass

input:
  power: -95 dBm
  bandwidth: 1 MHz
  frequency: 1950 MHz
  required_snr: 8

# `tol` lies on both sides of the typical value; `min` and `max` give one side each; `sigma` is a normal spread.
# `tempco` is per kelvin, counted from 25 °C.
stages:
  - name: Preselector
    type: filter
    # A table gives the typical value by frequency. It has to cover the blocker too.
    loss: {table: {1920 MHz: 1.6, 1950 MHz: 1.3, 1980 MHz: 1.7, 2000 MHz: 3}, tol: 0.2, tempco: 0.002}
  - name: LNA
    gain: {typ: 18, tol: 1, tempco: -0.012}
    nf: {typ: 0.9, max: 1.2, tempco: 0.005}
    iip3: {typ: 8, min: 6}
    ip1db: {typ: -4, min: -5.5}
  - name: Image filter
    type: filter
    loss: {typ: 2, tol: 0.4}
    image_rejection: 45
  - name: Mixer
    type: mixer
    if: 190 MHz
    lo_side: low
    gain: {typ: -7, tol: 0.7, tempco: -0.005}
    nf: {typ: 7.5, tol: 0.7, tempco: 0.005}
    iip3: {typ: 24, min: 22}
    ip1db: {typ: 13, min: 12}
    phase_noise: {100 kHz: -115, 1 MHz: -138, 10 MHz: -152}
  - name: IF filter
    type: filter
    loss: {typ: 3, tol: 0.5}
    rejection: 40
  - name: IF amp
    gain: {typ: 22, sigma: 0.25, tempco: -0.01}
    nf: {typ: 3, max: 3.6, tempco: 0.008}
    oip3: {typ: 38, min: 36}
    op1db: {typ: 20, min: 19}

# The chain as written is the mode "default". A mode replaces a value whole, with its spread and drift.
modes:
  bypass:
    LNA: {gain: {typ: -2.5, tol: 0.3}, nf: {typ: 2.5, tol: 0.3}, iip3: 35, ip1db: 20}
    input: {power: -25 dBm}

conditions:
  ambient: [-40 C, 25 C, 85 C]
  frequency: {from: 1920 MHz, to: 1980 MHz, points: 3}

interferers:
  - name: Blocker
    tones: [{offset: 10 MHz, power: -30 dBm}]

# A requirement holds in every mode unless it names some, and at worst case unless it gives `basis` or `yield`.
requirements:
  - {id: RX-1, metric: nf, max: 7.5, modes: [default], text: Noise figure at full gain}
  - {id: RX-2, metric: gain, min: 23, max: 31, modes: [default], basis: typical, text: Gain window}
  - {id: RX-3, metric: iip3, min: -1, modes: [default], text: Linearity at full gain}
  - {id: RX-4, metric: sfdr, min: 73, text: Spur-free dynamic range in both gain states}
  - {id: RX-5, metric: sensitivity, max: -99.5, modes: [default], yield: 99%, text: Sensitivity in production}
  - {id: RX-6, metric: headroom, min: 38, at: Mixer, modes: [bypass], text: A strong signal stays linear}
  - {id: RX-7, metric: desense, max: 1, scenario: Blocker, modes: [default], text: Blocking at 10 MHz}
