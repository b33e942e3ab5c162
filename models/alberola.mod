// Alberola, Cantú, Cavallino and Mirkov (2021), equation (1) as in Table 3 (1), for Bayesian estimation.
// A period is one Copom decision. The exchange rate is in the paper's units, 100 log10, so 0.43 is one percent.

var
  de     $\Delta e$  (long_name='Depreciation of the real across the decision')
  shock  $\xi$       (long_name='Selic surprise, points');

varexo
  e_de     $\varepsilon$  (long_name='Other news')
  e_shock  $\xi$          (long_name='Selic surprise');

parameters
  const_r        $\alpha_R$  (long_name='Drift, Ricardian')
  const_n        $\alpha_N$  (long_name='Drift, non-Ricardian')
  slope_r        $\beta_R$   (long_name='Effect of a surprise, Ricardian')
  slope_gap      $\delta$    (long_name='Added effect of a surprise, non-Ricardian')
  regime_tp_1_2  $p_{RN}$    (long_name='Probability of turning non-Ricardian')
  regime_tp_2_1  $p_{NR}$    (long_name='Probability of turning Ricardian');

parameters(regime, 2) nonricardian;
nonricardian(regime, 1) = 0;
nonricardian(regime, 2) = 1;

const_r = 0;
const_n = 0;
slope_r = -0.43;
slope_gap = 0.86;
regime_tp_1_2 = 0.05;
regime_tp_2_1 = 0.05;

model;
de = (1 - nonricardian)*const_r + nonricardian*const_n + (slope_r + nonricardian*slope_gap)*shock + e_de;
// The surprise is observed and the same in both regimes, so its density only adds a constant to the likelihood.
shock = e_shock;
end;

steady_state_model;
de = (1 - nonricardian)*const_r + nonricardian*const_n;
shock = 0;
end;

shocks;
var e_de; stderr 0.43;
var e_shock; stderr 0.33;
end;

varobs de shock;

// The priors are ours. They take their scale from interest parity, not from the paper's estimates.
estimated_params;
// A drift of one percent a day, meeting after meeting, is three standard deviations away. This rules out
// the likelihood's highest maximum, where a regime of three meetings gains over four percent at each.
const_r, normal_pdf, 0, 0.15;
const_n, normal_pdf, 0, 0.15;
// A surprise of one point that lasts a year moves the rate by one percent: up in one regime, down in the other.
// The gap is positive, which orders the regimes. Neither slope is held to its sign.
slope_r, normal_pdf, -0.43, 0.43;
slope_gap, gamma_pdf, 0.86, 0.6;
// A fiscal regime lasts for years: about 20 meetings.
regime_tp_1_2, beta_pdf, 0.05, 0.03;
regime_tp_2_1, beta_pdf, 0.05, 0.03;
// The real moves by about one percent a day.
stderr e_de, inv_gamma_pdf, 0.43, 0.2;
end;
