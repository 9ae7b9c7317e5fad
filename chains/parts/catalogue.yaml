# A parts library: a chain lists it under `libraries`, and takes a part's keys with `part: ID`.
# The part numbers and their values are illustrative.
parts:
  SW-SPDT:
    type: switch
    loss: 0.5
    iip3: 55
    ip1db: 33
    source: illustrative
  BPF-2450:
    type: filter
    loss: 1.4
    source: illustrative
  LNA-2450:
    gain: 15
    nf: 1.1
    oip3: 24
    op1db: 11
    dc_power: 33 mW
    source: illustrative
  MIX-ACTIVE:
    type: mixer
    gain: 4
    nf: 10
    iip3: 14
    ip1db: 3
    dc_power: 180 mW
    source: illustrative
  GAIN-BLOCK:
    gain: 20
    nf: 3.5
    oip3: 33
    op1db: 18
    dc_power: 275 mW
    source: illustrative
