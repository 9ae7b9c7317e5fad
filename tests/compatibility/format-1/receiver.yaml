format: 1
name: Receiver
description: Every key of a receiver.
input: {power: -95 dBm, bandwidth: 200 kHz, frequency: 2.14 GHz, noise_temperature: 200 K, required_snr: 9}
ambient: 30 C
intermod: coherent
stages:
  - {name: RF, chain: parts/front-end.yaml}
  - {name: Image filter, type: filter, loss: 2, passband: [2.05 GHz, 2.23 GHz], order: 2, shape: chebyshev, ripple: 0.5}
  - name: Mixer
    type: mixer
    if: 140 MHz
    lo_side: high
    image: computed
    image_rejection: 3
    loss: {typ: 7, min: 6.5, max: 8}
    nf_dsb: 4.5
    iip3: {typ: 22, sigma: 0.5, source: illustrative}
    oip2: 48
    ip1db: 10
    phase_noise: {10 kHz: -100, 1 MHz: -140}
  - {name: IF filter, type: filter, loss: 3, rejection: 20, ambient: 300 K}
  - {name: IF amp, gain: {table: {1 MHz: 31, 500 MHz: 27}, tol: 0.5}, noise_temperature: 400, oip3: 35, op1db: 18, dc_power: 0.3}
  - {name: ADC, type: adc, full_scale: 2 Vpp, impedance: 200, sample_rate: 250 MS/s, enob: 11.5}
modes:
  bypass:
    RF/LNA: {loss: 2.5, nf: 2.5, iip3: 35, ip1db: 20}
    input: {power: -40 dBm}
conditions:
  ambient: [-40 C, 85 C]
  frequency: {from: 2.13 GHz, to: 2.15 GHz, points: 3}
interferers:
  - {name: Blocker, tones: [{offset: 3 MHz, power: -30 dBm}]}
  - {name: Intermod, tones: [{offset: 10 MHz, power: -46}, {offset: 20 MHz, power: -46}]}
  - {name: Image, tones: [{frequency: 2.42 GHz, power: -50}]}
requirements:
  - {id: RX-1, metric: nf, max: 8, modes: [default], text: Noise figure}
  - {metric: gain_db, min: 28, max: 38, modes: [default], basis: typical}
  - {metric: sfdr, min: 70}
  - {metric: desense, max: 10, scenario: Blocker}
  - {metric: headroom, min: 10, at: Mixer}
