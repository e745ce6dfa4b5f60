// Eight schools, non-centred.
data {
  int<lower=0> J;
  vector[J] y;
  vector<lower=0>[J] se;
}
parameters {
  array[1] real mu;
  array[1] real<lower=0> tau;
  vector[J] eta;
}
transformed parameters {
  vector[J] theta = mu[1] + tau[1] * eta;
}
model {
  mu ~ normal(0, 5);
  tau ~ cauchy(0, 5);
  eta ~ std_normal();
  y ~ normal(theta, se);
}
