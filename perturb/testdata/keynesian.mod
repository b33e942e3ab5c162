// The New Keynesian model of Foerster, Rubio-Ramirez, Waggoner and Zha (Atlanta Fed working paper 2013-1,
// section 6.2), in levels, with a switching response to inflation.
var Y Pi R;
varexo e;
parameters(pol, 2) psi;
parameters beta kappa eta rho mu sigma pol_tp_1_2 pol_tp_2_1;
psi(pol, 1) = 3.1; psi(pol, 2) = 0.9; pol_tp_1_2 = 0.1; pol_tp_2_1 = 0.1;
beta = 0.9976; kappa = 161; eta = 10; rho = 0.8; mu = 0.005; sigma = 0.0025;
model;
# share = 1 - kappa/2*(Pi-1)^2;
# share_next = 1 - kappa/2*(Pi(+1)-1)^2;
1 = beta*share*Y/(share_next*Y(+1))/exp(mu)*R/Pi(+1);
0 = 1 - eta + eta*share*Y + beta*kappa*share/share_next*(Pi(+1)-1)*Pi(+1) - kappa*(Pi-1)*Pi;
R/steady_state(R) = (R(-1)/steady_state(R))^rho*Pi^((1-rho)*psi)*exp(sigma*e);
end;
steady_state_model;
Y = (eta-1)/eta; Pi = 1; R = exp(mu)/beta;
end;
shocks; var e = 1; end;
