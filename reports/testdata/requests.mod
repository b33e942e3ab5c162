// A New Keynesian model whose states the observables reveal, with a command of each kind that the report follows.
// The test defines RHO and SIGMA, and for Dynare alone the flag DYNARE, under which results are saved.
var y pi i g a;
varexo e_a e_g e_i;
parameters rho_g; rho_g = 0.6;
model(linear);
y = y(+1) - 0.5*(i - 2 - (pi(+1) - 1)) + g;
pi - 1 = 0.99*(pi(+1) - 1) + 0.1*(y - a);
i = 0.7*i(-1) + 0.3*(2 + 1.5*(pi - 1)) + e_i;
g = rho_g*g(-1) + e_g;
a = 0.9*a(-1) + e_a;
end;
steady_state_model; y = 0; g = 0; a = 0; pi = 1; i = 2; end;
shocks; var e_a; stderr 3; var e_g; stderr 0.5; var e_i; stderr 0.5; corr e_a, e_g = 0.5; end;
varobs y pi i;
estimated_params;
rho_g, @{RHO}, , , beta_pdf, 0.6, 0.1;
stderr e_i, @{SIGMA}, , , gamma_pdf, 0.5, 0.1;
end;

estimation(datafile='y.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph, smoother,
    irf=7, irf_shocks=(e_g), forecast=5, conf_sig=0.5, conditional_variance_decomposition=[2 6]) g pi;
@#ifdef DYNARE
put('forecast', oo_.forecast.Mean.pi);
put('first_interval', [oo_.forecast.HPDinf.pi(1), oo_.forecast.HPDsup.pi(1)]);
oo_.posterior_mode.parameters.rho_g = @{RHO}; oo_.posterior_mode.shocks_std.e_i = @{SIGMA};
@#endif

shock_groups(name=kinds); 'Real shocks' = e_a, e_g; end;
shock_decomposition(parameter_set=posterior_mode, use_shock_groups=kinds, nograph) pi;
conditional_forecast_paths;
var i; periods 1:2, 4; values 2.5, 3;
var y; periods 1; values -1;
end;
conditional_forecast(parameter_set=posterior_mode, controlled_varexo=(e_g, e_i), periods=5, replic=2000, conf_sig=0.6);
stoch_simul(order=1, hp_filter=1600, ar=2, nograph, noprint) pi g y;

@#ifdef DYNARE
verbatim;
z = squeeze(oo_.shock_decomposition(2, :, :))';
put('decomposition', [z(:, 1) + z(:, 2), z(:, 3:5)]);
c = oo_.conditional_forecast;
put('conditional', [c.cond.Mean.pi, c.cond.ci.pi'](2:end, :));
put('unconditional', [c.uncond.Mean.pi, c.uncond.ci.pi'](2:end, :));
put('controlled', [c.controlled_exo_variables.Mean.e_i, c.controlled_exo_variables.ci.e_i']);
put('moments', [oo_.mean, diag(oo_.var), diag(oo_.autocorr{1}), diag(oo_.autocorr{2})]);
put('correlation', oo_.var(1, 3)/sqrt(oo_.var(1, 1)*oo_.var(3, 3)));
put('shares', [100*squeeze(oo_.conditional_variance_decomposition(1, :, :)); oo_.variance_decomposition(1, :)]);
put('responses', oo_.irfs.pi_e_g');
end;
@#endif
