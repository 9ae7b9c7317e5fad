# A front end that other chains splice in with `chain:`. Its values are illustrative.
libraries: [catalogue.yaml]
stages:
  - {name: Switch, part: SW-SPDT}
  - {name: Band filter, part: BPF-2450}
  - {name: LNA, part: LNA-2450}
