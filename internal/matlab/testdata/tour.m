clear all; close all; clc
%{
hidden = 1;
%}
data = [ ...
  1.5  -2  3e-1 % first
  4,5,6;
  .5 1D2 NaN

  7 - 1, 8 -1
];
load raw.dat;
t = (1990:0.25:1990.75)';
a = data(:,1); b = data(2:end, end)'; c = data(t >= 1990.25 & t < 1990.75, [1 2]);
d = 100*diff(log(a)) - mean(a)/2;
e = -2^2 + 2^-1 + a(end) + data(end) + data(end,1);
f = [a' 1; 0 a'];
g = detrend(a); h = detrend(raw, 0); k = cumsum(b(1:2)); l = data(:); m = reshape(l, 2, 6);
n = raw(:,3).^2./raw(:,1) + raw(1,:);
o = [NaN(2,1); ones(length(a),1); size(data,2); numel(data)];
p = load('raw.dat'); q = data(2:3); r = a([2 1]); u = 5:-2:0; v = [a (a)];
gone = 1; clear gone
INIT__ = '1990Q1';
disp('done; all')
