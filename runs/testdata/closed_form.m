% Simulates each draw from the exported matrices, and from closed_form.mod's own equations.
assert(variables, {'y'; 'x'; 'z'}); assert(shocks, {'e'; 'u'});
assert(variables(state_index), states); assert(variables(observable_index), {'z'; 'y'});
randn('seed', 1);
for d = 1:numel(lp)
  rho = draws(d, 1); mu = draws(d, 2);
  assert(shock_cov(:, :, d), [1 1.2; 1.2 4], 1e-12);
  assert(shock_factor(:, :, d), [1 0; 1.2 1.6], 1e-12);
  assert(error_cov(:, :, d), [0 0; 0 0.01], 1e-12);
  deviation = zeros(3, 1); x = 0; z = 0; worst = 0;
  for t = 1:12
    e = shock_factor(:, :, d) * randn(2, 1);
    deviation = transition(:, :, d) * deviation(state_index) + impact(:, :, d) * e;
    observed = obs_constant(:, d) + (t - 1) * obs_trend(:, d) + deviation(observable_index);
    z = 0.3 * z + x + e(2); x = rho * x + e(1); y = mu + x / (1 - 0.9 * rho);
    worst = max([worst; abs([steady_state(:, d) + deviation; observed] - [y; x; z; z; y + 0.25 * t])]);
  end
  assert(worst < 1e-10);
end
printf('%d\n', d);
