input: {bandwidth: 12 MHz}
link:
  transmitter: {chain: parts/transmitter.yaml, loss: 0.5, antenna_gain: 14}
  distance: 2000 km
  losses: {pointing: 0.5, polarisation: 0.3}
  absorption: 1
  antenna: {gain: 48, noise_temperature: 50 K}
  data_rate: 10 Mbit/s
  required_ebn0: 9.6
stages:
  - {name: Feed, type: cable, loss: 0.2}
  - {name: LNA, gain: 45, noise_temperature: 55}
  - {name: Filter, type: filter, loss: 1, image_rejection: 40}
  - {name: Down, type: mixer, lo: 7 GHz, image: computed, loss: 8, nf: 8}
