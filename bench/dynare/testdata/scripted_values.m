rho = 0.6; beta = 0.5; slope = 0;
while slope < 1
    slope = slope + beta^2 + 0.1;
end
