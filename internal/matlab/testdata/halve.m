function [half, rest] = halve(x)
half = x/2;
if nargout > 1, rest = remainder(x); end

function r = remainder(x)
r = mod(x, 2);
