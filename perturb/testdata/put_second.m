function put_second(M_, oo_, options_)
  % Writes Dynare's second order for the declared variables, as lines of a label and its values.
  dr = oo_.dr;
  rows = dr.inv_order_var(1:M_.orig_endo_nbr);
  states = dr.order_var(M_.nstatic + (1:M_.nspred));
  x = M_.endo_names(states);
  u = M_.exo_names;
  file = fopen('dynare.txt', 'w');
  put = @(label, values) fprintf(file, '%s:%s\n', label, sprintf(' %.17g', values));
  % Auxiliaries differ between the programs; the path below covers them.
  for i = find(states(:)' <= M_.orig_endo_nbr)
    put(x{i}, dr.ghx(rows, i));
    for j = find(states(:)' <= M_.orig_endo_nbr)
      put([x{i} ' ' x{j}], dr.ghxx(rows, (i-1)*numel(x) + j));
    end
    for j = 1:numel(u)
      put([x{i} ' ' u{j}], dr.ghxu(rows, (i-1)*numel(u) + j));
    end
  end
  for i = 1:numel(u)
    put(u{i}, dr.ghu(rows, i));
    for j = 1:numel(u)
      put([u{i} ' ' u{j}], dr.ghuu(rows, (i-1)*numel(u) + j));
    end
  end
  put('#steady', dr.ys(1:M_.orig_endo_nbr));
  put('1 1', dr.ghs2(rows));
  options_.pruning = false;
  options_.hp_filter = 0;
  options_.qz_criterium = 1 + 1e-6;
  moments = th_autocovariances(dr, (1:M_.orig_endo_nbr)', M_, options_, true);
  put('#mean', dr.ys(1:M_.orig_endo_nbr) + moments{options_.ar + 3});
  put('#sd', sqrt(max(diag(moments{1}), 0)));
  options_.pruning = true;
  shocks = sin((1:12)' * (1:numel(u))) .* sqrt(diag(M_.Sigma_e))';
  y = simult_(M_, options_, dr.ys, dr, shocks, 2);
  put('#path', y(1:M_.orig_endo_nbr, end - 11:end));
  % The time of derivatives, steady state and both orders, as one call of Solve has them.
  repeats = str2double(getenv('REPEATS'));
  if repeats > 0
    start = tic;
    for i = 1:repeats
      resol(0, M_, options_, oo_);
    end
    put('#seconds', toc(start)/repeats);
  end
  fclose(file);
end
