# An L-band receiver with no mixer: the ADC samples the antenna's band directly. All part values are illustrative.
#
#   rfcascade analyze chains/direct-sampling.yaml
#   rfcascade sweep chains/direct-sampling.yaml --over "Driver.gain=8:24:17"
#
# The ADC sets both ends of the range. More gain ahead buries its noise, and brings every blocker in the band nearer to
# full scale, since nothing narrower than the band stands ahead of it.
name: Direct-sampling L-band receiver

input:
  frequency: 1.5 GHz  # in the second Nyquist zone of 2 GS/s
  power: -90 dBm
  bandwidth: 1 MHz
  required_snr: 12 dB

stages:
  - {name: Preselector, type: filter, loss: {typ: 0.8, max: 1.1}, passband: [1.38 GHz, 1.62 GHz], order: 4, max_rejection: 60}
  - {name: LNA, gain: 20 ± 0.7, nf: {typ: 0.8, max: 1.1}, oip3: {typ: 34, min: 32}, op1db: 19, dc_power: 350 mW}
  - {name: Step attenuator, type: attenuator, loss: 1.5 ± 0.3, iip3: 55}
  - {name: Driver, gain: 20 ± 0.7, nf: 3, oip3: {typ: 40, min: 38}, op1db: 21, dc_power: 500 mW}
  # Without this filter, the amplifiers' noise in every other Nyquist zone would fold onto the signal.
  - {name: Anti-alias filter, type: filter, loss: 2 ± 0.4, passband: [1.38 GHz, 1.62 GHz], order: 5, max_rejection: 60}
  - {name: Balun, loss: 1}
  - name: ADC
    type: adc
    full_scale: 1.4 Vpp
    impedance: 100
    sample_rate: 2 GS/s
    nsd: {typ: -153, max: -152}  # dBFS/Hz
    iip3: 30
    dc_power: 2.2 W

modes:
  attenuated:
    input: {power: -70 dBm}
    Step attenuator: {loss: 16.5 ± 0.5}

conditions:
  frequency: {from: 1.44 GHz, to: 1.56 GHz, points: 5}

interferers:
  - name: In-band blocker
    tones: [{offset: 20 MHz, power: -38 dBm}]
  - name: Intermod
    description: The two tones add in voltage at the ADC
    tones: [{offset: 10 MHz, power: -45 dBm}, {offset: 20 MHz, power: -45 dBm}]
  - name: Cellular
    tones: [{frequency: 1.85 GHz, power: -10 dBm}]

requirements:
  - {id: RX-1, metric: nf, max: 3.2, modes: [default], text: Noise figure}
  - {id: RX-2, metric: adc_noise_margin, min: 6, modes: [default], text: The front end's noise buries the ADC's}
  - {id: RX-3, metric: headroom, min: 4, scenario: In-band blocker, text: No clipping}
  - {id: RX-4, metric: desense, max: 1, scenario: Intermod, text: Intermodulation}
  - {id: RX-5, metric: margin, min: 8}
