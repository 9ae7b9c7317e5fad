Name: Spellings
INPUT:
  power_dbm: −90
  bandwidth_mhz: 1
stages:
  - name: no
    Type: Attenuator
    insertion_loss: 1,5 DB
  - &amp {name: 1.10, gain_db: 010, noise_figure: 9e-1, oip3: 100 mW, iip2: n/a, ip1db: }
  - {<<: *amp, name: 2.4 GHz LNA, part: X-1}
