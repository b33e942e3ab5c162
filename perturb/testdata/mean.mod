// A switching mean and its present value. The model is linear, so with the gap term its solution is exact.
@#ifndef gap
@#define gap = 1
@#endif
var x q;
varexo e;
parameters(c, 2) mu;
parameters c_tp_1_2 c_tp_2_1;
mu(c, 1) = 1; mu(c, 2) = -1; c_tp_1_2 = 0.1; c_tp_2_1 = 0.3;
switching(gap=@{gap});
model;
x = mu + 0.5*x(-1) + e;
q = x + 0.9*q(+1);
end;
shocks; var e = 1; end;
