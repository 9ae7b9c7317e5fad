# A 900 MHz direct-conversion receiver. All part values are illustrative.
#
#   rfcascade blockers chains/zero-if.yaml --plot zero-if.png
#
# With the LO on the signal there is no image, but any two tones close to each other beat straight into baseband.
# The demodulator's IIP2 decides how much; the LNA's does not count, since its beat never passes the mixer.
name: 900 MHz zero-IF receiver

input:
  frequency: 900 MHz
  power: -92 dBm
  bandwidth: 5 MHz  # the RF width: I and Q each carry 2.5 MHz
  required_snr: 5 dB

# One of the two equal baseband paths stands for both.
stages:
  - {name: Duplexer, type: filter, loss: {typ: 1.8, max: 2.4}, passband: [875 MHz, 925 MHz], order: 4, max_rejection: 50}
  - {name: LNA, gain: 17 ± 0.8, nf: {typ: 1.0, max: 1.3}, iip3: {typ: 8, min: 6}, iip2: 25, ip1db: -4}
  - name: Demodulator
    type: mixer
    image: wanted             # direct conversion
    gain: 5 ± 0.7             # from one RF tone to one of I and Q
    nf: {typ: 10.5, max: 11.5}  # double-sideband
    iip3: {typ: 24, min: 22}
    iip2: {typ: 62, min: 56}
    ip1db: 11
    phase_noise: {100 kHz: -112, 1 MHz: -136, 10 MHz: -155, 40 MHz: -160}
  - {name: Channel filter, type: filter, loss: 1, passband: [0, 2.8 MHz], order: 5, max_rejection: 70}
  - {name: Baseband amp, gain: 30 ± 0.5, nf: 12, oip3: 38, oip2: 70, op1db: 16}
  - {name: ADC, type: adc, full_scale: 2 Vpp, impedance: 200, sample_rate: 61.44 MS/s, enob: {typ: 11.3, min: 11}}

conditions:
  frequency: [885 MHz, 900 MHz, 915 MHz]

interferers:
  - name: Blocker
    tones: [{offset: 10 MHz, power: -30 dBm}]
  - name: Intermod
    description: 2 f1 - f2 falls on the signal
    tones: [{offset: -10 MHz, power: -44 dBm}, {offset: -20 MHz, power: -44 dBm}]
  - name: Beat
    description: f1 - f2 falls at 1 MHz in baseband
    tones: [{offset: 15 MHz, power: -33 dBm}, {offset: 16 MHz, power: -33 dBm}]

requirements:
  - {id: RX-1, metric: sensitivity, max: -96.5 dBm, text: Sensitivity for 5 dB of SNR}
  - {id: RX-2, metric: iip2, min: 39, at: Demodulator, text: Second-order intercept ahead of the channel filter}
  - {id: RX-3, metric: desense, max: 1, scenario: Blocker, text: Blocking}
  - {id: RX-4, metric: desense, max: 1, scenario: Intermod, text: Third-order intermodulation}
  - {id: RX-5, metric: sinr, min: 5, scenario: Beat, text: Second-order intermodulation}
