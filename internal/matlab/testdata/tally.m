function n = tally()
  persistent calls
  global step
  if isempty(calls), calls = 0; end
  calls = calls + step;
  n = calls;
end
