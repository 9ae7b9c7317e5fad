input: {frequency: 2 GHz, power: -60, bandwidth: 1e6}
mismatch: true
stages:
  - {name: Filter, touchstone: data/mismatch-filter.s2p}
  - {name: LNA, touchstone: data/mismatch-lna.s2p, gain: {tol: 0.5, tempco: -0.01}, oip3: 30}
  - {name: Split, type: splitter, ways: 3, loss: 0.3}
  - {name: Monitor, type: attenuator, loss: 20}
  - {name: A, from: Split, gain: 15, nf: 2, oip3: 36}
  - {name: B, from: Split, gain: 14, nf: 2.5, oip3: 35, phase: 15}
  - {name: Sum, type: combiner, ways: 2, from: [A, B]}
