// A three-equation New Keynesian model. All is in percent a quarter, as deviations from the mean.
var y   $y$   (long_name='Output gap')
    pi  $\pi$ (long_name='Inflation')
    i   $i$   (long_name='Interest rate')
    demand cost;
varexo e_demand e_cost e_policy;
parameters beta sigma kappa phi_pi rho_i rho_demand rho_cost;

beta = 0.99; sigma = 2; kappa = 0.1; phi_pi = 1.5;
rho_i = 0.7; rho_demand = 0.7; rho_cost = 0.5;

model(linear);
y  = y(+1) - (i - pi(+1))/sigma + demand;             // IS curve
pi = beta*pi(+1) + kappa*y + cost;                    // Phillips curve
i  = rho_i*i(-1) + (1 - rho_i)*phi_pi*pi + e_policy;  // Taylor rule
demand = rho_demand*demand(-1) + e_demand;
cost   = rho_cost*cost(-1) + e_cost;
end;

shocks;
var e_demand; stderr 0.3;
var e_cost;   stderr 0.2;
var e_policy; stderr 0.15;
end;

varobs y pi i;

// name, prior, its mean, its standard deviation
estimated_params;
kappa,      gamma_pdf,  0.1, 0.05;
phi_pi,     normal_pdf, 1.7, 0.25;
rho_i,      beta_pdf,   0.6, 0.15;
rho_demand, beta_pdf,   0.6, 0.15;
rho_cost,   beta_pdf,   0.6, 0.15;
stderr e_demand, inv_gamma_pdf, 0.25, 1;
stderr e_cost,   inv_gamma_pdf, 0.25, 1;
stderr e_policy, inv_gamma_pdf, 0.25, 1;
end;
