# A dual-conversion receiver for 25 kHz channels at UHF. All part values are illustrative.
#
#   rfcascade blockers chains/dual-conversion.yaml --plot blockers.png
#   rfcascade plot chains/dual-conversion.yaml --kind frequencies -o frequencies.png
#   rfcascade check chains/dual-conversion.yaml
#
# The high first IF puts the image 140 MHz away, where two small filters reject it. The crystal filter then strips the
# neighbouring channels, so the stages behind it set the plain IIP3 but hardly matter to the effective one.
name: Dual-conversion UHF receiver

input:
  frequency: 460 MHz
  power: -110 dBm
  bandwidth: 15 kHz
  required_snr: 10 dB

stages:
  - name: Preselector
    type: filter
    loss: {typ: 1.2, max: 1.6, source: illustrative helical filter}
    passband: [443 MHz, 477 MHz]
    order: 3
    max_rejection: 60
  - name: LNA
    gain: {table: {300 MHz: 18.4, 460 MHz: 17, 700 MHz: 14.6}, tol: 0.7, tempco: -0.012}
    nf: {typ: 1.0, max: 1.3, tempco: 0.005, source: illustrative pHEMT data sheet}
    oip3: {typ: 30, min: 28}
    oip2: 45
    op1db: 17
    dc_power: 250 mW
  - name: Image filter
    type: filter
    loss: 2 ± 0.4
    passband: [446 MHz, 474 MHz]
    order: 3
    shape: chebyshev
    ripple: 0.1
    max_rejection: 55
  - name: Mixer 1
    type: mixer
    if: 70 MHz       # the LO tracks the input, 70 MHz above it
    lo_side: high
    image: computed  # the image band's noise follows from the stages ahead
    loss: {typ: 7, tol: 0.5, source: illustrative diode ring at +13 dBm of LO}
    nf: {typ: 7.5, max: 8}
    iip3: {typ: 22, min: 20}
    iip2: {typ: 55, min: 50}  # sets the half-IF spur
    ip1db: 9
    phase_noise: {10 kHz: -115, 100 kHz: -135, 1 MHz: -152, 10 MHz: -160}
    dc_power: 400 mW          # its synthesiser and LO buffer
  - name: Post-amp
    gain: {typ: 12, tol: 0.5, tempco: -0.008}
    nf: 2.5
    oip3: {typ: 36, min: 34}
    oip2: 70  # push-pull, or it would double a tone at half the IF into the channel
    op1db: 20
    dc_power: 350 mW
  - name: Crystal filter
    type: filter
    loss: {typ: 3.5, max: 4.5, source: illustrative four-pole crystal filter}
    passband: [69.99 MHz, 70.01 MHz]
    order: 4
    max_rejection: 80
    iip3: 30
  - name: Mixer 2
    type: mixer
    lo: 69.545 MHz   # a fixed crystal oscillator, for a second IF of 455 kHz
    image: computed
    gain: {typ: 12, tol: 1, tempco: -0.015}
    nf: {typ: 9, max: 10}
    iip3: -8
    iip2: 30
    ip1db: -20
    phase_noise: {1 kHz: -125, 10 kHz: -145, 100 kHz: -155}
    dc_power: 30 mW
  - {name: Ceramic filter, type: filter, loss: 4 ± 1, passband: [446 kHz, 464 kHz], order: 5, max_rejection: 60}
  - {name: IF amp, gain: 35 ± 1, nf: 8, oip3: 26, oip2: 50, op1db: 14, dc_power: 90 mW}
  - {name: ADC, type: adc, full_scale: 2 Vpp, impedance: 200, sample_rate: 10 MS/s, snr: 76, dc_power: 60 mW}

modes:
  strong signal:  # the LNA is bypassed and the IF gain turned down
    input: {power: -60 dBm}
    LNA: {gain: -1.5, nf: 1.5, iip3: 40, iip2: 70, ip1db: 25, dc_power: 1 mW}
    IF amp: {gain: 25 ± 1}

conditions:
  ambient: [-30 C, 25 C, 70 C]
  frequency: {from: 450 MHz, to: 470 MHz, points: 5}

# Offsets move with the tuning, so each scenario holds at every frequency of `conditions`.
interferers:
  - name: Adjacent channel
    tones: [{offset: 25 kHz, power: -50 dBm}]
  - name: Blocker
    tones: [{offset: 1 MHz, power: -25 dBm}]
  - name: Intermod
    description: 2 f1 - f2 falls on the signal
    tones: [{offset: 50 kHz, power: -42 dBm}, {offset: 100 kHz, power: -42 dBm}]
  - name: Half-IF
    tones: [{offset: 35 MHz, power: -30 dBm}]
  - name: First image
    tones: [{offset: 140 MHz, power: -30 dBm}]
  - name: Second image
    tones: [{offset: 910 kHz, power: -50 dBm}]

requirements:
  - {id: RX-1, metric: sensitivity, max: -115 dBm, modes: [default], text: Sensitivity for 10 dB of SNR}
  - {id: RX-2, metric: nf, max: 5.5, modes: [default], yield: 99%, text: Noise figure in production}
  - {id: RX-3, metric: sinr, min: 10, scenario: Adjacent channel, text: Adjacent-channel selectivity}
  - {id: RX-4, metric: desense, max: 3, scenario: Blocker, text: Blocking}
  - {id: RX-5, metric: headroom, min: 10, scenario: Blocker, text: No overload by the blocker}
  - {id: RX-6, metric: effective_iip3, min: 0, scenario: Intermod, text: Intermodulation}
  - {id: RX-7, metric: half_if, max: -125 dBm, scenario: Half-IF, text: Half-IF rejection}
  - {id: RX-8, metric: image, max: -125 dBm, scenario: First image, text: Image rejection}
  - {id: RX-9, metric: adc_noise_margin, min: 10, modes: [default], text: The front end and not the ADC sets the noise}
  - {id: RX-10, metric: dc_power, max: 1.25 W}
