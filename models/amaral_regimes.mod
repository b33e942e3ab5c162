// Amaral's (2021) estimated model, with switching volatilities and a switching response to inflation.
// This is not in the paper, and the added priors are ours.
//
// Two independent chains. Ordering identifies their states: every shock is larger when volatility = 2,
// and the response to inflation is weaker when policy = 2. The paper's parameters are those of states 1.
// As in the paper, policy always meets the Taylor principle.

@#include "amaral.mod"

parameters(volatility, 2) turbulent;
turbulent(volatility, 1) = 0; turbulent(volatility, 2) = 1;

parameters(policy, 2) lenient;
lenient(policy, 1) = 0; lenient(policy, 2) = 1;

parameters
  k_a               $k^A$             (long_name='Productivity shocks, turbulent over calm')
  k_beta            $k^\beta$         (long_name='Preference shocks, turbulent over calm')
  k_g               $k^G$             (long_name='Spending shocks, turbulent over calm')
  k_m               $k^M$             (long_name='Monetary shocks, turbulent over calm')
  k_pi              $k^\pi$           (long_name='Response to inflation above one, lenient over strict')
  volatility_tp_1_2 $p^{V}_{12}$      (long_name='Probability that turbulence begins')
  volatility_tp_2_1 $p^{V}_{21}$      (long_name='Probability that turbulence ends')
  policy_tp_1_2     $p^{P}_{12}$      (long_name='Probability that policy turns lenient')
  policy_tp_2_1     $p^{P}_{21}$      (long_name='Probability that policy turns strict');
k_a = 2; k_beta = 2; k_g = 2; k_m = 2; k_pi = 0.6;
volatility_tp_1_2 = 0.1; volatility_tp_2_1 = 0.1; policy_tp_1_2 = 0.1; policy_tp_2_1 = 0.1;

model_replace('productivity', 'spending', 'monetary disturbance', 'preferences', 'policy rule');
log(A/Abar) = rho_a*log(A(-1)/Abar)+k_a^turbulent*sigma_a*e_a;
log(G/Gbar) = rho_gg*log(G(-1)/Gbar)+rho_gy*log(Y(-1))+k_g^turbulent*sigma_g*e_g;
M = rho_m*M(-1)+k_m^turbulent*sigma_m*e_m;
log(bet/beta) = rho_beta*log(bet(-1)/beta)+k_beta^turbulent*sigma_beta*e_beta;
R = R(-1)^phi_i*(RF*Pibar*(Pi/Pibar)^(1+k_pi^lenient*(phi_pi-1))*Y^phi_y)^(1-phi_i)*exp(M);
end;

estimated_params;
k_a, gamma_pdf, 2, 0.7, 1; // the third number shifts the prior to above 1
k_beta, gamma_pdf, 2, 0.7, 1;
k_g, gamma_pdf, 2, 0.7, 1;
k_m, gamma_pdf, 2, 0.7, 1;
k_pi, beta_pdf, 0.6, 0.15;
volatility_tp_1_2, beta_pdf, 0.1, 0.05;
volatility_tp_2_1, beta_pdf, 0.1, 0.05;
policy_tp_1_2, beta_pdf, 0.1, 0.05;
policy_tp_2_1, beta_pdf, 0.1, 0.05;
end;
