// A growth model with what a second order can get wrong: correlated shocks, news, a long lag, leads of two and
// three periods and of a shock inside nonlinear terms, and a lag that has no first derivative.
var c k a g y bond option gloom welfare;
varexo e u;
parameters alpha beta delta sigma rho;
alpha = 0.33; beta = 0.98; delta = 0.05; sigma = 3; rho = 0.9;
model;
c^(-sigma) = beta*c(+1)^(-sigma)*(alpha*y(+1)/k + 1 - delta);
k = y - c - g*y + (1-delta)*k(-1);
y = exp(a)*k(-1)^alpha;
a = rho*a(-1) - 0.2*a(-2) + e + 0.5*u(-1);
g = 0.1*(g(-1)/0.1)^0.8*exp(u);
bond = beta^3*(c(+3)/c)^(-sigma)*y(+2)/y(+1);
option = exp(3*e(+1))*y(+1)*exp(u(+2));
gloom = (option(-1) - steady_state(option))^2 + 0.5*gloom(+1);
welfare = c^(1-sigma)/(1-sigma) + beta*welfare(+1);
end;
steady_state_model;
a = 0; g = 0.1; k = (alpha/(1/beta - 1 + delta))^(1/(1-alpha)); y = k^alpha; c = 0.9*y - delta*k;
bond = beta^3; option = y; gloom = 0; welfare = c^(1-sigma)/(1-sigma)/(1-beta);
end;
shocks; var e; stderr 0.05; var u; stderr 0.1; corr e, u = 0.4; end;
