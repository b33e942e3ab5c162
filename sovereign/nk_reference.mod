// NK-Reference of Arellano, Bai and Mihalache (2020), section 5.3: their New Keynesian small open
// economy with one-period debt that is always repaid. Numbers are their equations.
// Lower-case variables are logarithms. The paper prints beta for 1/beta in the bond price.

var y h c cf e pi i z n s q cpi B T;
varexo eps_z eps_m;
parameters zeta rho theta eta phi beta pi_bar alpha_p rho_z debt_bar debt_elasticity e0;

zeta = 0.33;
rho = 5;
theta = 0.62;
eta = 6;
phi = 58;
beta = 0.9866;
pi_bar = 1.015;
alpha_p = 1.4;
rho_z = 0.9;
debt_bar = 0.33;
debt_elasticity = 1e-5;
e0 = 0.66; // where the search for the steady state starts

model;
# tau = rho/(rho - 1);
exp(c) + exp(rho*e) = (1 - phi/2*(exp(pi) - pi_bar)^2)*exp(y);               // 21
y = z + n;
exp(cf) = exp((rho - 1)*e) + T;                                             // 22
T = exp(q)*B - B(-1);
c = cf + rho*(log(tau*theta/(1 - theta)) + e);                              // 23
exp(s) = exp(c) + tau*exp(e + cf);                                          // 1/u_C
(exp(pi) - pi_bar)*exp(pi) = (eta - 1)/phi*(exp(n/zeta + s - z) - 1)        // 24
    + beta*exp(s - s(+1) + y(+1) - y)*(exp(pi(+1)) - pi_bar)*exp(pi(+1));
i = s(+1) - s + pi(+1) - log(beta);                                         // 25
i = log(pi_bar/beta) + alpha_p*(pi - log(pi_bar)) + eps_m;                  // 26
q + e - s = log(beta) + e(+1) - s(+1);                                      // 34
exp(-q) = 1/beta + debt_elasticity*(exp(B - debt_bar) - 1);
h = c + tau*(log(theta) + s - c);
cpi = log(theta^rho + (1 - theta)^rho*exp((1 - rho)*e))/(1 - rho);
z = rho_z*z(-1) + eps_z;
end;

initval;
e = log(e0);
B = debt_bar;
T = (beta - 1)*debt_bar;
q = log(beta);
pi = log(pi_bar);
i = log(pi_bar/beta);
cf = (rho - 1)*e;
c = cf + rho*(log(rho/(rho - 1)*theta/(1 - theta)) + e);
s = log(exp(c) + rho/(rho - 1)*exp(e + cf));
y = log(exp(c) + exp(rho*e));
n = y;
h = c + rho/(rho - 1)*(log(theta) + s - c);
cpi = log(theta^rho + (1 - theta)^rho*exp((1 - rho)*e))/(1 - rho);
end;

shocks;
var eps_z; stderr 0.0095;
var eps_m; stderr 0;
end;
