// A benchmark of the size that central banks use: 100 variables, 60 estimated parameters, 14 observables.
// Two open economies with habits, investment costs, sticky prices and wages, each beside its flexible-price twin.
// The calibration makes the simulated data; estimation starts from the prior means.
//
//   estimate simulate bench/large/two_countries.mod --paths 1 --periods 250 --burn 1000 --out simulated.csv
//   estimate run bench/large/two_countries.mod --data simulated.csv

@#define countries = ["h", "f"]
@#define economies = ["", "n"] // as it is, and natural
@#define disturbances = ["a", "b", "g", "i", "m", "p", "w"]

var s nfa sn nfan; // terms of trade, and home's net foreign assets
parameters beta delta alpha cy iy chi omega eta;
beta = 0.995; delta = 0.025; alpha = 0.3; cy = 0.6; iy = 0.2; chi = 0.01; omega = 0.17; eta = 1.3;

@#for j in countries
  @#for n in economies
    var y@{n}_@{j} c@{n}_@{j} inv@{n}_@{j} q@{n}_@{j} k@{n}_@{j} ks@{n}_@{j} u@{n}_@{j} rk@{n}_@{j}
        l@{n}_@{j} w@{n}_@{j} lam@{n}_@{j} rr@{n}_@{j} spend@{n}_@{j} pd@{n}_@{j};
  @#endfor
  var mc_@{j} pid_@{j} pi_@{j} piw_@{j} r_@{j} gap_@{j};
  var dy_@{j} dc_@{j} dinv_@{j} dw_@{j} hours_@{j} infl_@{j} rate_@{j};
  @#for d in disturbances
    var z@{d}_@{j};
    varexo e@{d}_@{j};
    parameters rho@{d}_@{j};
  @#endfor
  parameters sigma_@{j} habit_@{j} adjust_@{j} psi_@{j} frisch_@{j} xip_@{j} xiw_@{j} iotap_@{j} iotaw_@{j}
             phipi_@{j} phiy_@{j} phidy_@{j} smooth_@{j} growth_@{j} target_@{j};
@#endfor

sigma_h = 1.3; habit_h = 0.72; adjust_h = 5.5; psi_h = 0.55; frisch_h = 1.8; xip_h = 0.7; xiw_h = 0.72; iotap_h = 0.25; iotaw_h = 0.55;
phipi_h = 1.9; phiy_h = 0.09; phidy_h = 0.2; smooth_h = 0.82; growth_h = 0.43; target_h = 0.75;
rhoa_h = 0.95; rhob_h = 0.7; rhog_h = 0.96; rhoi_h = 0.65; rhom_h = 0.2; rhop_h = 0.6; rhow_h = 0.45;
sigma_f = 1.6; habit_f = 0.6; adjust_f = 4.5; psi_f = 0.35; frisch_f = 2.4; xip_f = 0.8; xiw_f = 0.65; iotap_f = 0.4; iotaw_f = 0.3;
phipi_f = 1.6; phiy_f = 0.14; phidy_f = 0.12; smooth_f = 0.88; growth_f = 0.32; target_f = 0.5;
rhoa_f = 0.98; rhob_f = 0.85; rhog_f = 0.9; rhoi_f = 0.45; rhom_f = 0.35; rhop_f = 0.3; rhow_f = 0.7;

model(linear);
@#for j in countries
  @#define other = "h"
  @#define side = -1
  @#if j == "h"
    @#define other = "f"
    @#define side = 1
  @#endif
  @#for n in economies
    @#define x = n + "_" + j
    // Households
    lam@{x} = -sigma_@{j}/(1-habit_@{j})*(c@{x} - habit_@{j}*c@{x}(-1));
    lam@{x} = lam@{x}(+1) + rr@{x} + zb_@{j};
    // Capital
    inv@{x} = (inv@{x}(-1) + beta*inv@{x}(+1) + q@{x}/adjust_@{j})/(1+beta) + zi_@{j};
    q@{x} = (1-beta*(1-delta))*rk@{x}(+1) + beta*(1-delta)*q@{x}(+1) - rr@{x} - zb_@{j};
    k@{x} = (1-delta)*k@{x}(-1) + delta*inv@{x};
    ks@{x} = k@{x}(-1) + u@{x};
    u@{x} = (1-psi_@{j})/psi_@{j}*rk@{x};
    // Firms
    rk@{x} = w@{x} + l@{x} - ks@{x};
    y@{x} = za_@{j} + alpha*ks@{x} + (1-alpha)*l@{x};
    // Markets; pd is the price of the country's own good over its consumer prices.
    pd@{x} = -(@{side})*omega*s@{n};
    spend@{x} = cy*c@{x} + iy*inv@{x} + alpha*u@{x} + zg_@{j};
    y@{x} = (1-omega)*spend@{x} + omega*spend@{n}_@{other} + (@{side})*2*omega*(1-omega)*eta*s@{n};
  @#endfor
  // Flexible prices and wages
  alpha*rkn_@{j} + (1-alpha)*wn_@{j} = za_@{j} + pdn_@{j};
  wn_@{j} = frisch_@{j}*ln_@{j} - lamn_@{j};
  // Sticky prices and wages
  mc_@{j} = alpha*rk_@{j} + (1-alpha)*w_@{j} - za_@{j} - pd_@{j};
  pid_@{j} - iotap_@{j}*pid_@{j}(-1) = beta*(pid_@{j}(+1) - iotap_@{j}*pid_@{j})
    + (1-xip_@{j})*(1-beta*xip_@{j})/xip_@{j}/3*mc_@{j} + zp_@{j};
  pi_@{j} = pid_@{j} - pd_@{j} + pd_@{j}(-1);
  piw_@{j} - iotaw_@{j}*pi_@{j}(-1) = beta*(piw_@{j}(+1) - iotaw_@{j}*pi_@{j})
    + (1-xiw_@{j})*(1-beta*xiw_@{j})/xiw_@{j}/(1+3*frisch_@{j})*(frisch_@{j}*l_@{j} - lam_@{j} - w_@{j}) + zw_@{j};
  w_@{j} = w_@{j}(-1) + piw_@{j} - pi_@{j};
  // Monetary policy
  gap_@{j} = y_@{j} - yn_@{j};
  r_@{j} = smooth_@{j}*r_@{j}(-1) + (1-smooth_@{j})*(phipi_@{j}*pi_@{j} + phiy_@{j}*gap_@{j})
    + phidy_@{j}*(gap_@{j} - gap_@{j}(-1)) + zm_@{j};
  rr_@{j} = r_@{j} - pi_@{j}(+1);
  @#for d in disturbances
    z@{d}_@{j} = rho@{d}_@{j}*z@{d}_@{j}(-1) + e@{d}_@{j};
  @#endfor
  // Observables
  @#for v in ["y", "c", "inv", "w"]
    d@{v}_@{j} = growth_@{j} + @{v}_@{j} - @{v}_@{j}(-1);
  @#endfor
  hours_@{j} = l_@{j};
  infl_@{j} = target_@{j} + pi_@{j};
  rate_@{j} = target_@{j} + 100*(1/beta-1) + r_@{j};
@#endfor
@#for n in economies
  // Interest parity, with a premium on debt, and the balance of payments
  rr@{n}_h - rr@{n}_f = (1-2*omega)*(s@{n}(+1) - s@{n}) - chi*nfa@{n};
  nfa@{n} = nfa@{n}(-1)/beta + y@{n}_h + pd@{n}_h - spend@{n}_h;
@#endfor
end;

shocks;
  var ea_h; stderr 0.45; var eb_h; stderr 0.8; var eg_h; stderr 0.5; var ei_h; stderr 0.45;
  var em_h; stderr 0.22; var ep_h; stderr 0.1; var ew_h; stderr 0.25;
  var ea_f; stderr 0.55; var eb_f; stderr 0.35; var eg_f; stderr 0.35; var ei_f; stderr 0.6;
  var em_f; stderr 0.12; var ep_f; stderr 0.2; var ew_f; stderr 0.1;
end;

estimated_params;
  omega, beta_pdf, 0.2, 0.05;
  eta, gamma_pdf, 1.5, 0.3;
@#for j in countries
  sigma_@{j}, gamma_pdf, 1.5, 0.35;
  habit_@{j}, beta_pdf, 0.7, 0.1;
  adjust_@{j}, gamma_pdf, 4, 1.5;
  psi_@{j}, beta_pdf, 0.5, 0.15;
  frisch_@{j}, gamma_pdf, 2, 0.75;
  xip_@{j}, beta_pdf, 0.65, 0.1;
  xiw_@{j}, beta_pdf, 0.65, 0.1;
  iotap_@{j}, beta_pdf, 0.5, 0.15;
  iotaw_@{j}, beta_pdf, 0.5, 0.15;
  phipi_@{j}, normal_pdf, 1.7, 0.25;
  phiy_@{j}, gamma_pdf, 0.125, 0.05;
  phidy_@{j}, gamma_pdf, 0.125, 0.05;
  smooth_@{j}, beta_pdf, 0.75, 0.1;
  growth_@{j}, normal_pdf, 0.4, 0.1;
  target_@{j}, gamma_pdf, 0.625, 0.1;
  @#for d in disturbances
    rho@{d}_@{j}, beta_pdf, 0.5, 0.2;
    stderr e@{d}_@{j}, inv_gamma_pdf, 0.3, 2;
  @#endfor
@#endfor
end;

varobs dy_h dc_h dinv_h dw_h hours_h infl_h rate_h dy_f dc_f dinv_f dw_f hours_f infl_f rate_f;
