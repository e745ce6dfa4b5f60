params:
  omegam:
    prior:
      min: 0.1
      max: 0.9
    ref:
      dist: norm
      loc: 0.3
      scale: 0.01
  H0:
    prior: {dist: uniform, loc: 40, scale: 60}
    latex: H_0
  mnu:
    value: 0.06
  omegamh2:
    derived: 'lambda omegam, H0: omegam*(H0/100)**2'
    min: 0
sampler:
  mcmc:
    temperature: 1
