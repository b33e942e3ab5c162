// Solved by hand: y = mu + x/(1 - 0.9*rho).
var y x z;
varexo e u;
parameters rho mu;
rho = 0.5; mu = 2;
model;
y - mu = 0.9*(y(+1) - mu) + x;
x = rho*x(-1) + e;
z = 0.3*z(-1) + x(-1) + u;
end;
steady_state_model; y = mu; x = 0; z = 0; end;
varobs z y;
observation_trends; y (0.25); end;
shocks; var e = 1; var u = 4; corr e, u = 0.6; var y; stderr 0.1; end;
estimated_params;
rho, 0.5, , , beta_pdf, 0.5, 0.2;
mu, 2, , , normal_pdf, 2, 1;
end;
