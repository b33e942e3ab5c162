// A calibration in a script and in loops, a sample set by an earlier command, and shocks whose size changes.
var y b;
varexo e u;
parameters rho beta slope;
scripted_values;
for k = 1:size(M_.param_names)
    eval(['M_.params(k) = ' M_.param_names{k} ';']);
end
for k = 1:10
    if k > 3, break, end
    slope = slope*0.9;
end
model(linear); y = rho*y(-1) + e; b = beta*b(+1) + slope*y + u; end;
shocks; var e = 1; var u = 2; corr e, u = 0.3; end;
varobs y b;
calib_smoother(datafile=lastro_data, prefilter=1, first_obs=6);
heteroskedastic_shocks;
var e; periods 10:12, 20; scales 3 (4*beta);
var u; periods 30; values 0.5;
end;
estimated_params; rho, 0.4, normal_pdf, 0.5, 0.2; end;
estimation(datafile=simulated, heteroskedastic_filter);
