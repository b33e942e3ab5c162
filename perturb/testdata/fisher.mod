// Davig and Leeper (2007, American Economic Review 97(3)): the Fisher equation under a switching Taylor rule.
var p r;
varexo e;
parameters(pol, 2) phi;
parameters rho pol_tp_1_2 pol_tp_2_1;
phi(pol, 1) = 0.95; phi(pol, 2) = 1.5;
rho = 0.9; pol_tp_1_2 = 0.2; pol_tp_2_1 = 0.05;
model(linear);
phi*p = p(+1) + r;
r = rho*r(-1) + e;
end;
shocks; var e; stderr 0.5; end;
